/** GCC's internal functions, such as `.ADD_OVERFLOW`, which C cannot call by name. */
import type { Comparison } from "../../../core/operators.ts";
import { scalarOf, type FloatType, type IntegerLike, type Type } from "../../../core/types.ts";
import { int, type Value } from "../../../core/values.ts";
import { formulaOfCall, type CallFormula } from "../../../semantics/internal-calls.ts";
import { limbCall, wideCount } from "./bit-precise.ts";
import { compose, termOf, valueText, type Scope } from "./memory.ts";
import { lanesOf } from "./operations.ts";
import { comparison, fit, mathSuffix, scalarOperation, type CValue } from "./scalars.ts";
import { declare, NotInC } from "./types.ts";

/** `.VCOND` names its comparison by GCC's number for it, which is 108 for the first of these. */
const treeCodes = "lt le gt ge ltgt eq ne unordered ordered unlt unle ungt unge uneq".split(
  " ",
) as Comparison[];
const FIRST_TREE_CODE = 108;

const mathNames = new Set("SQRT COPYSIGN FLOOR CEIL TRUNC ROUNDEVEN RINT NEARBYINT FMA".split(" "));

/** The value of a call. `type` is that of the result, and `name` has no dot. */
export function internalCall(
  scope: Scope,
  name: string,
  type: Type,
  operands: readonly Value[],
): string {
  const { types } = scope;
  if (name.startsWith("ATOMIC_")) return atomicCall(scope, name, type, operands);
  if (name.includes("BITINT")) return limbCall(scope, name, type, operands);
  const formula = formulaOfCall(`.${name}`, type, operands);
  if (formula) return formulaText(scope, formula, type, operands);
  const texts = operands.map((operand) => valueText(scope, operand));
  const inputs = operands.map((operand) => lanesOf(scope, operand));
  const element = scalarOf(type);
  switch (name) {
    case "BUILTIN_EXPECT":
    case "LAUNDER":
    case "ANNOTATE":
    case "ACCESS_WITH_SIZE":
      return texts[0]!;
    case "MASK_LOAD":
    case "MASK_STORE": {
      const [, , mask, values] = inputs;
      const held = name === "MASK_LOAD" ? element : values![0]!.type;
      const at = (i: number): string => `((${types.inMemory(held)} *) ${texts[0]})[${i}]`;
      if (name === "MASK_STORE")
        return `({ ${mask!.map(({ text }, i) => `if (${text}) ${at(i)} = ${values![i]!.text};`).join(" ")} })`;
      const lanes = mask!.map(({ text }, i) => `${text} ? ${at(i)} : ${values?.[i]?.text ?? 0}`);
      return compose(types, type, lanes);
    }
    case "ADD_OVERFLOW":
    case "SUB_OVERFLOW":
    case "MUL_OVERFLOW": {
      const builtin = `__builtin_${name.toLowerCase()} (${texts[0]}, ${texts[1]}, &result)`;
      const fitted = fit(types, element as IntegerLike, "result");
      const pair = compose(types, type, [fitted, `overflow || result != ${fitted}`]);
      return `({ ${types.of(element)} result; int overflow = ${builtin}; ${pair}; })`;
    }
    case "DIVMOD":
      return compose(types, type, [texts.join(" / "), texts.join(" % ")]);
    case "REDUC_PLUS":
    case "REDUC_MIN":
    case "REDUC_MAX":
    case "REDUC_AND":
    case "REDUC_IOR":
    case "REDUC_XOR": {
      const word = name.slice("REDUC_".length).toLowerCase();
      const op = (/and|or/.test(word) ? `bit_${word}` : word) as "plus";
      const [first, ...rest] = inputs[0]!;
      const total = { text: "total", type };
      const steps = rest.map(
        (lane) => `total = ${scalarOperation(scope, op, type, [total, lane])};`,
      );
      return `({ ${types.of(type)} total = ${first!.text}; ${steps.join(" ")} total; })`;
    }
    default: {
      const lane = (i: number): string => {
        const terms = inputs.map((lanes) => lanes[i] ?? lanes[0]!);
        return laneOfCall(scope, name, element, terms);
      };
      if (type.kind !== "vector") return lane(0);
      return compose(
        types,
        type,
        Array.from({ length: type.length }, (_, i) => lane(i)),
      );
    }
  }
}

/** A block with a variable for each step of a formula. */
export function formulaText(
  scope: Scope,
  formula: CallFormula,
  type: Type,
  operands: readonly Value[],
): string {
  const { types } = scope;
  const wrapping = { types, semantics: { ...scope.semantics, trapv: false } };
  const steps: string[] = [];
  const step = (of: Type, text: string): CValue => {
    const name = `step${steps.length}`;
    steps.push(`${declare(types.of(of), name)} = ${text};`);
    return { text: name, type: of };
  };
  const lanes = formula<CValue>(
    {
      apply(op, of, ...terms) {
        const [a, b, c] = terms.map(({ text }) => text);
        return step(
          of,
          op === "cond" ? `${a} ? ${b} : ${c}` : scalarOperation(wrapping, op, of, terms),
        );
      },
      constant: (of, value) => termOf(scope, int(of, value)),
      call: (name, of, ...terms) => step(of, laneOfCall(scope, name, of, terms)),
    },
    operands.map((operand) => lanesOf(scope, operand)),
  ).map(({ text }) => text);
  return `({ ${steps.join(" ")} ${scalarOf(type) === type ? lanes[0] : compose(types, type, lanes)}; })`;
}

function laneOfCall(scope: Scope, name: string, type: Type, terms: CValue[]): string {
  const { types } = scope;
  const [a, b, c, d, code] = terms.map(({ text }) => text);
  const math = (base: string, ...texts: (string | undefined)[]): string =>
    `__builtin_${base}${mathSuffix(types, type as FloatType)} (${texts.join(", ")})`;
  if (mathNames.has(name)) return math(name.toLowerCase(), ...terms.map(({ text }) => text));
  switch (name) {
    case "XORSIGN":
      return `(__builtin_signbit (${b}) ? -${a} : ${a})`;
    case "VEC_CONVERT": {
      const [to, from] = [type.kind === "float", terms[0]!.type.kind === "float"];
      return scalarOperation(
        scope,
        to === from ? "convert" : to ? "float" : "fix_trunc",
        type,
        terms,
      );
    }
    case "VCOND_MASK":
      return `${a} ? ${b} : ${c}`;
    case "VCOND":
    case "VCONDU":
    case "VCONDEQ": {
      const op = treeCodes[Number(/\d+/.exec(code ?? "")) - FIRST_TREE_CODE];
      if (op) return `${comparison(types, op, terms[0]!, terms[1]!)} ? ${c} : ${d}`;
      break;
    }
    case "POPCOUNT":
    case "PARITY":
    case "CLZ":
    case "CTZ":
    case "FFS":
    case "CLRSB": {
      const from = terms[0]!.type as IntegerLike;
      if (from.bits > 64) return wideCount(name, from, a!, b);
      const bits = fit(types, { ...from, signed: name === "CLRSB" } as IntegerLike, a!);
      const count = `__builtin_${name.toLowerCase()}ll (${bits})`;
      const counted = name === "CLZ" || name === "CLRSB" ? `${count} - ${64 - from.bits}` : count;
      return name === "CLZ" || name === "CTZ" ? `(${a} ? ${counted} : ${from.bits})` : counted;
    }
    default:
  }
  throw noSuchFunction(name);
}

/** These stand for a builtin, which they name in their last argument, and a test of its result. */
function atomicCall(scope: Scope, name: string, type: Type, operands: readonly Value[]): string {
  const { types } = scope;
  const last = operands.at(-1);
  const symbol =
    last?.kind === "address" && last.place.kind === "function" ? last.place : undefined;
  const texts = operands.slice(0, symbol ? -1 : undefined).map((each) => valueText(scope, each));
  const numbers = operands.map((each) => (each.kind === "int" ? Number(each.value) : NaN));
  if (name === "ATOMIC_COMPARE_EXCHANGE") {
    const [pointer, expected, desired, , success, failure] = texts;
    const held = types.of(operands[1]!.type);
    const call = `(${held} *) ${pointer}, &seen, ${desired}, 0, ${success}, ${failure}`;
    const pair = compose(types, type, ["seen", "done"]);
    return `({ ${held} seen = ${expected}; int done = __atomic_compare_exchange_n (${call}); ${pair}; })`;
  }
  const size = Number(/^__(?:atomic|sync)_\w+_(\d+)$/.exec(symbol?.name ?? "")?.[1]);
  if (!symbol || !size) throw noSuchFunction(name);
  if (name.startsWith("ATOMIC_BIT_TEST_AND_")) {
    const [pointer, bit, , ...model] = texts;
    const mask = `((${types.integer(size * 8, false)}) 1 << ${bit})`;
    const change = name.endsWith("RESET") ? `~${mask}` : mask;
    const old = `${symbol.name} (${[pointer, change, ...model].join(", ")})`;
    return `((${old} & ${mask}) >> ${numbers[2] ? bit : 0})`;
  }
  const test = ["==", "!=", "<", "<=", ">", ">="][numbers[0]!];
  if (!name.endsWith("_FETCH_CMP_0") || !test) throw noSuchFunction(name);
  return `((${types.integer(size * 8, true)}) ${symbol.name} (${texts.slice(1).join(", ")}) ${test} 0)`;
}

function noSuchFunction(name: string): NotInC {
  return new NotInC(`GCC's internal function '.${name}' has no counterpart`);
}
