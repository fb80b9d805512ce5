/** Turns the solver's values into a program, and has the real engine and interpreter run it. */
import { InputError } from "../../ir/support/diagnostic.ts";
import { floatToNumber } from "../../ir/core/float.ts";
import { isOperator } from "../../ir/core/operators.ts";
import type { Program, Semantics } from "../../ir/core/program.ts";
import { formatType } from "../../ir/text/dump/print/format.ts";
import { flagFor } from "../../ir/text/gimple/conventions.ts";
import { parseGimple } from "../../ir/text/gimple/read/index.ts";
import { scalarOf, type Type } from "../../ir/core/types.ts";
import { describeRule, type Rule } from "../../passes/rules/rule.ts";
import { optimize } from "../manager/optimize.ts";
import { run } from "../run/index.ts";
import { lanesOf, type Tree } from "./meaning.ts";
import type { Rewrite } from "./paths.ts";
import type { Counterexample } from "./proof.ts";
import { evaluator } from "../smt/sample.ts";
import type { Model, SmtTerm, Terms } from "../smt/terms.ts";

export interface Refutation {
  readonly counterexample: Counterexample;
  readonly program: string | undefined;
}

type ValueOf = (term: SmtTerm) => bigint | undefined;

export function counterexampleOf(
  rule: Rule,
  path: Rewrite,
  model: Model,
  { type, flags }: { readonly type: string; readonly flags: string },
): Refutation {
  const valueOf = evaluator(inEachLane(path.host.domain, model));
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
  const program = [undefined, ...leaves]
    .map((constant) => programOf(path, valueOf, constant))
    .find((text) => isBrokenBy(rule, text, path.host.forSize === true));
  const [before, after] = [describe(path.pattern), describe(path.result)];
  const values = Object.fromEntries(captures);
  return {
    counterexample: { type, ...values, flags, before, after, confirmed: !!program },
    program,
  };
}

/** Where one lane stood for all, the other takes its values, and so is defined too. */
function inEachLane(terms: Terms, model: Model): Model {
  const twins = [...model].map(
    ([{ name, bits }, value]) => [terms.variable(name.replace(/ 0$/, " 1"), bits), value] as const,
  );
  return new Map([...twins, ...model]);
}

function describeScalar(type: Type, bits: bigint | undefined): string {
  if (bits === undefined) return "a value that is rounded otherwise";
  if (type.kind === "float") {
    const number = floatToNumber({ kind: "float", type, bits });
    return Object.is(number, -0) ? "-0" : String(number).replace("Infinity", "Inf");
  }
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
      return `${type === scalar ? "" : `_Literal (${formatType(scalar)}) `}__BITS (0x${bits.toString(16)})`;
    });
    return `_Literal (${formatType(type)}) ${texts.length > 1 ? `{ ${texts.join(", ")} }` : texts[0]}`;
  };
  const literalOf = (tree: Tree): string =>
    literal(tree.type, (i) => host.meaning.of(tree, i).value);
  const parameters: string[] = [];
  const actuals: string[] = [];
  const locals: string[] = [];
  const statements: string[] = [];
  const names = new Map<Tree, string>();
  const assign = (type: Type, value: string): string => {
    const name = `t${locals.length + 1}`;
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
      const list = tree.operands.map(nameOf).join(", ");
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
  return `${attribute}${type} __GIMPLE
f (${parameters.join(", ") || "void"})
{
${[...locals, ...statements].map((line) => `  ${line}\n`).join("")}  return ${result};
}

int __GIMPLE
main (void)
{
  ${type} got;
${testOf(pattern.type, `f (${actuals.join(", ")})`, literalOf(pattern), valueOf(host.meaning.of(pattern, 0).value))}
wrong:
  __builtin_abort ();
right:
  return 0;
}
`;
}

/** A float is right if its bits are, and any NaN stands for any other. */
function testOf(type: Type, call: string, wanted: string, bits: bigint | undefined): string {
  const branch = (condition: string): string => `  if (${condition}) goto wrong; else goto right;`;
  if (type.kind !== "float") return `  got = ${call};\n${branch(`got != ${wanted}`)}`;
  if (describeScalar(type, bits) === "NaN") return `  got = ${call};\n${branch("got == got")}`;
  const word = type.size === 4 ? "unsigned int" : "unsigned long";
  const view = `  ${word} bits;\n  got = ${call};\n  bits = __VIEW_CONVERT <${word}> (got);`;
  return `${view}\n${branch(`bits != 0x${(bits ?? 0n).toString(16)}`)}`;
}
