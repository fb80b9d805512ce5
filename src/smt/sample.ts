/** Terms on given values. Trying values finds counterexamples, and never proves anything. */
import { float } from "../../ir/core/float.ts";
import { floatType } from "../../ir/core/types.ts";
import { concrete } from "../../ir/semantics/domain.ts";
import { Random } from "../../ir/support/random.ts";
import { evaluateCall, formatOfWidth, toPattern } from "./float-calls.ts";
import { computeBits, subterms, topBit, type Model, type SmtTerm } from "./terms.ts";

/** Evaluates terms under a model, in which a variable that is left out is 0. */
export function evaluator(model: Model): (term: SmtTerm) => bigint | undefined {
  const known = new Map<SmtTerm, bigint | undefined>();
  const valueOf = (term: SmtTerm): bigint | undefined => {
    if (term.operands.length === 0) return term.value ?? model.get(term) ?? 0n;
    if (known.has(term)) return known.get(term);
    const values = term.operands.map(valueOf);
    const value = values.every((each) => each !== undefined) ? compute(term, values) : undefined;
    known.set(term, value);
    return value;
  };
  return valueOf;
}

function compute(term: SmtTerm, values: readonly bigint[]): bigint | undefined {
  const [a, b, c] = values as [bigint, bigint, bigint];
  const { bits } = term.operands[0]!;
  switch (term.op) {
    case "constant":
    case "variable":
      return term.value;
    case "call":
      return evaluateCall(term, values);
    case "zext":
    case "sext":
    case "trunc":
      return concrete.resize(a, bits, term.bits, term.op === "sext");
    case "eq":
    case "ult":
    case "slt":
      return BigInt(concrete.compare(term.op, a, b, bits));
    case "smulo":
      return BigInt(concrete.signedProductOverflows(a, b, bits));
    case "ite":
      return a ? b : c;
    default:
      return computeBits(term.op, a, b, bits);
  }
}

export function satisfies(model: Model, facts: readonly SmtTerm[]): boolean {
  const valueOf = evaluator(model);
  return facts.every((fact) => valueOf(fact) === 1n);
}

const FLOATS = [0, -0, 1, -1, 2, 0.5, 3, 0.1, -0.3, 1e30, 2 ** 24, 2 ** 53, 1e-40, Infinity, NaN];

/** Values under which all the facts hold, if one of so many tries finds them. */
export function solveBySampling(facts: readonly SmtTerm[], tries: number): Model | undefined {
  const all = subterms(facts);
  const variables = all.filter(({ op }) => op === "variable");
  const hasFloats = all.some(({ op }) => op === "call");
  const random = new Random(all.length);
  for (let i = 0; i < tries; i++) {
    const model = new Map<SmtTerm, bigint>();
    for (const variable of variables)
      model.set(variable, BigInt.asUintN(variable.bits, draw(random, variable.bits, hasFloats)));
    if (satisfies(model, facts)) return model;
  }
  return undefined;
}

function draw(random: Random, bits: number, hasFloats: boolean): bigint {
  const format = hasFloats ? formatOfWidth(bits) : undefined;
  if (format && random.chance(0.6)) {
    const number = float(floatType(format, format, 0), random.pick(FLOATS));
    // Its neighbour needs every bit of the format, and that of an infinity is a signaling NaN.
    return toPattern(format, number.bits) + (random.chance(0.25) ? 1n : 0n);
  }
  const small = BigInt(random.below(7) - 3);
  const power = 1n << BigInt(random.below(bits));
  const short = random.bits(1 + random.below(bits));
  return random.pick([
    small,
    small,
    topBit(bits) + small / 2n,
    power,
    power - 1n,
    short,
    -short,
    random.bits(bits),
  ]);
}
