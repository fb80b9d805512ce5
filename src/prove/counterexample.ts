/** Turns the solver's values into a program, and has the real engine and interpreter run it. */
import { InputError } from "../../ir/support/diagnostic.ts";
import { decodeFloat, float, floatToNumber } from "../../ir/core/float.ts";
import { integerOfWidth, x86_64, type DataLayout } from "../../ir/core/layout.ts";
import { isOperator } from "../../ir/core/operators.ts";
import type { Program, Semantics } from "../../ir/core/program.ts";
import { formatType } from "../../ir/text/dump/print/format.ts";
import { flagFor } from "../../ir/text/gimple/conventions.ts";
import { layoutPragma } from "../../ir/text/gimple/print/index.ts";
import { parseGimple } from "../../ir/text/gimple/read/index.ts";
import { scalarOf, vectorOf, type FloatType, type Type } from "../../ir/core/types.ts";
import { describeRule, type Rule } from "../../passes/rules/rule.ts";
import { optimize } from "../manager/optimize.ts";
import { run } from "../run/index.ts";
import { laneNumbers, lanesOf, type Tree } from "./meaning.ts";
import type { Rewrite } from "./paths.ts";
import type { Counterexample } from "./proof.ts";
import { fromPattern, type Rounding } from "../smt/float-calls.ts";
import { evaluator } from "../smt/sample.ts";
import type { Model, SmtTerm } from "../smt/terms.ts";

export interface Refutation {
  readonly counterexample: Counterexample;
  readonly program: string | undefined;
}

type ValueOf = (term: SmtTerm) => bigint | undefined;

const MODES: Partial<Record<Rounding, string>> = {
  RTP: "FE_UPWARD",
  RTN: "FE_DOWNWARD",
  RTZ: "FE_TOWARDZERO",
};

export function counterexampleOf(
  rule: Rule,
  path: Rewrite,
  model: Model,
  { type, flags }: { readonly type: string; readonly flags: string },
): Refutation {
  const valueOf = evaluator(inEachLane(path, model));
  const describe = (tree: Tree): string => {
    const lanes = Array.from({ length: lanesOf(tree.type) }, (_, i) =>
      path.host.meaning.of(tree, i),
    );
    const danger = lanes.flatMap(({ dangers }) => dangers).find(({ when }) => valueOf(when) === 1n);
    if (danger) return `undefined behaviour: ${danger.kind}`;
    const texts = lanes.map(({ value }) => describeScalar(scalarOf(tree.type), valueOf(value)));
    return texts.length > 1 ? `{ ${texts.join(", ")} }` : texts[0]!;
  };
  const captures = [...path.captures]
    .filter(([name, tree]) => tree.kind === "leaf" && /^\w+$/.test(name))
    .sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }))
    .map(([name, tree]) => [`@${name}`, describe(tree)] as const);
  // A rule with `!` may fire only where its operands are constants.
  const leaves = [...path.captures.values()].filter(({ kind }) => kind === "leaf");
  const { layout, forSize } = path.host;
  const rounding = MODES[path.host.rounding ?? "RNE"];
  // The interpreter rounds to nearest, on a little-endian machine.
  const program = (rounding || layout.bigEndian ? [] : [undefined, ...leaves])
    .map((constant) => programOf(path, valueOf, constant))
    .find((text) => isBrokenBy(rule, text, forSize === true));
  const [before, after] = [describe(path.pattern), describe(path.result)];
  const values = Object.fromEntries(captures);
  return {
    counterexample: {
      type,
      ...values,
      flags,
      ...(rounding && { rounding }),
      before,
      after,
      confirmed: !!program,
    },
    program,
  };
}

/** Where one lane stood for all, the others take its values, and so are defined too. */
function inEachLane({ host, captures }: Rewrite, model: Model): Model {
  const lanes = new Set([...captures.values()].flatMap(({ type }) => laneNumbers(type)));
  const twins = [...model].flatMap(([{ name, bits }, value]) =>
    [...lanes.add(1)].map(
      (lane) => [host.domain.variable(name.replace(/ 0$/, ` ${lane}`), bits), value] as const,
    ),
  );
  return new Map([...twins, ...model]);
}

/** In decimal if a `double` holds it, and otherwise exactly: `0x3p-16445`. */
function describeFloat(type: FloatType, pattern: bigint): string {
  const bits = fromPattern(type.format, pattern);
  const decoded = decodeFloat(type.format, bits);
  if (decoded.kind === "nan") return decoded.quiet ? "NaN" : "signaling NaN";
  const number = floatToNumber({ kind: "float", type, bits });
  if (decoded.kind === "finite" && float(type, number).bits !== bits)
    return `${decoded.negative ? "-" : ""}0x${decoded.significand.toString(16)}p${decoded.exponent}`;
  return Object.is(number, -0) ? "-0" : String(number).replace("Infinity", "Inf");
}

function describeScalar(type: Type, bits: bigint | undefined): string {
  if (bits === undefined) return "the result of an unknown function";
  if (type.kind === "float") return describeFloat(type, bits);
  if (type.kind !== "integer") return `0x${bits.toString(16)}`;
  return String(type.signed ? BigInt.asIntN(type.bits, bits) : bits);
}

/** Whether the program runs well, `fold` applies the rule to it, and then it does not. */
function isBrokenBy(rule: Rule, text: string, forSize: boolean): boolean {
  let program: Program;
  try {
    program = parseGimple(text);
  } catch (error) {
    // The IR text cannot spell every pattern, such as a call with no prototype.
    if (error instanceof InputError) return false;
    throw error;
  }
  const folded = optimize(program, {
    passes: ["fold"],
    rules: [rule],
    level: forSize ? "Os" : "O2",
  });
  if (!folded.steps.some(({ counters }) => counters[`Pattern ${describeRule(rule)}`])) return false;
  const { outcome } = run(folded.program);
  const fails =
    outcome.kind === "aborted" ||
    (outcome.kind === "stopped" && outcome.reason === "undefined behaviour");
  return fails && run(program).status === 0;
}

/** `f` computes the pattern, and `main` gives it the values and checks what comes back. */
function programOf(
  { host, pattern }: Rewrite,
  valueOf: ValueOf,
  constant: Tree | undefined,
): string {
  const literal = (type: Type, lane: (index: number) => SmtTerm): string => {
    const scalar = scalarOf(type);
    const texts = Array.from({ length: lanesOf(type) }, (_, i) => {
      const bits = valueOf(lane(i)) ?? 0n;
      if (scalar.kind !== "float") return describeScalar(scalar, bits);
      return `${type === scalar ? "" : `_Literal (${formatType(scalar)}) `}__BITS (0x${fromPattern(scalar.format, bits).toString(16)})`;
    });
    return `_Literal (${formatType(type)}) ${type === scalar ? texts[0] : `{ ${texts.join(", ")} }`}`;
  };
  const literalOf = (tree: Tree): string =>
    literal(tree.type, (i) => host.meaning.of(tree, i).value);
  const parameters: string[] = [];
  const actuals: string[] = [];
  const locals: string[] = [];
  const statements: string[] = [];
  const names = new Map<Tree, string>();
  const assign = (type: Type, value: string): string => {
    const name = `_${locals.length + 1}`;
    locals.push(`${formatType(type)} ${name};`);
    statements.push(`${name} = ${value};`);
    return name;
  };
  const compute = (tree: Tree): string => {
    const { isConstant, nonzeroBits, sameAs } = host.traitsOf(tree);
    const type = formatType(tree.type);
    if (sameAs) return nameOf(sameAs);
    if (tree.kind === "operation") {
      const { code } = tree;
      // A view of a variable would be a load from memory, where one of an SSA name is an operator.
      const operandOf = (each: Tree): string =>
        code === "view_convert" ? assign(each.type, nameOf(each)) : nameOf(each);
      const list = tree.operands.map(operandOf).join(", ");
      if (!isOperator(code)) return assign(tree.type, `${code} (${list})`);
      if (/^(convert|float|fix_trunc)$/.test(code)) return assign(tree.type, `(${type}) ${list}`);
      return assign(
        tree.type,
        `__${code.toUpperCase()}${code === "view_convert" ? ` <${type}>` : ""} (${list})`,
      );
    }
    if (isConstant || tree === constant) return literalOf(tree);
    const name = `a${parameters.length + 1}`;
    parameters.push(`${type} ${name}`);
    actuals.push(literalOf(tree));
    return nonzeroBits
      ? assign(tree.type, `${name} & ${literal(tree.type, () => nonzeroBits)}`)
      : name;
  };
  const nameOf = (tree: Tree): string => {
    if (!names.has(tree)) names.set(tree, compute(tree));
    return names.get(tree)!;
  };
  const result = nameOf(pattern);

  const type = formatType(pattern.type);
  const flags = (Object.entries(host.flags) as [keyof Semantics, boolean][]).map(
    ([name, on]) => `"${on ? "" : "no-"}${flagFor(name)}"`,
  );
  const attribute = flags.length > 0 ? `__attribute__((optimize(${flags.join(", ")})))\n` : "";
  const target = host.layout === x86_64 ? "" : `${layoutPragma(host.layout)}\n`;
  const call = `f (${actuals.join(", ")})`;
  const wanted = (lane: number): SmtTerm => host.meaning.of(pattern, lane).value;
  const isNan = describeScalar(pattern.type, valueOf(wanted(0))) === "NaN";
  const test =
    isNan && !host.flags.signalingNans
      ? `  got = ${call};\n${branchOn("got == got")}`
      : testOf(pattern.type, call, literalOf(pattern), host.layout);
  const enums = new Set([...names.keys()].flatMap(({ type }) => enumDefinition(type) ?? []));
  return `${target}${[...enums].join("")}${attribute}${type} __GIMPLE
f (${parameters.join(", ") || "void"})
{
${[...locals, ...statements].map((line) => `  ${line}\n`).join("")}  return ${result};
}

int __GIMPLE
main (void)
{
  ${type} got;
${test}
wrong:
  __builtin_abort ();
right:
  return 0;
}
`;
}

function enumDefinition(type: Type): string | undefined {
  if (type.kind !== "integer" || type.flavour !== "enum") return undefined;
  const { name, signed } = type;
  return `typedef enum ${name} { ${name}_value = ${signed ? -1 : 0} } ${name};\n`;
}

const branchOn = (condition: string): string => `  if (${condition}) goto wrong; else goto right;`;

/** Floats are compared by their bits, which tells the zeros apart. */
function testOf(type: Type, call: string, wanted: string, layout: DataLayout): string {
  const scalar = scalarOf(type);
  if (scalar.kind !== "float" || scalar.format === "x87" || type.kind === "complex")
    return `  got = ${call};\n${branchOn(`got != ${wanted}`)}`;
  const lane = integerOfWidth(scalar.size * 8, false, layout);
  const word = formatType(type.kind === "vector" ? vectorOf(lane, type.length) : lane);
  return `  ${word} bits;
  ${word} wanted;
  got = ${call};
  bits = __VIEW_CONVERT <${word}> (got);
  wanted = __VIEW_CONVERT <${word}> (${wanted});
${branchOn("bits != wanted")}`;
}
