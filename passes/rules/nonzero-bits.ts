/** Which bits of a value may be set, as far as the few operations that lead to it tell. */
import {
  bitLength,
  concrete,
  isComparison,
  isOperator,
  overflowUndefined,
  types,
} from "../../ir/index.ts";
import type { Semantics, SsaName } from "../../ir/index.ts";
import type { RuleOperation, RuleTerm } from "./term.ts";

export interface BitSources {
  readonly semantics: Semantics;
  definition(term: RuleTerm): RuleOperation | undefined;
  /** What the pass knows besides. */
  bitsOfName(name: SsaName): bigint | undefined;
}

const DEEPEST = 4;

const ones = (bits: number): bigint => (1n << BigInt(bits)) - 1n;

/** For a term of an integer or pointer type, or a vector of integers. */
export function nonzeroBits(sources: BitSources, term: RuleTerm, depth: number = 0): bigint {
  const { type } = term;
  const lane = types.scalarOf(type);
  const all = types.isIntegerLike(lane) ? ones(lane.bits) : -1n;
  if (term.kind === "int") return term.value & all;
  if (!types.isIntegerLike(type)) return all;
  const known = (term.kind === "ssa" ? sources.bitsOfName(term) : undefined) ?? all;
  const definition = depth < DEEPEST ? sources.definition(term) : undefined;
  if (!definition) return known & all;

  const { code, operands } = definition;
  const { bits, signed } = type;
  const of = (i: number): bigint => nonzeroBits(sources, operands[i]!, depth + 1);
  const isNonnegative = (mask: bigint): boolean => !signed || mask <= all >> 1n;
  const upTo = (mask: bigint): bigint => (isNonnegative(mask) ? ones(bitLength(mask)) : all);
  const right = operands[1]?.kind === "int" ? operands[1].value : undefined;
  const count = right !== undefined && right >= 0n && right < bits ? right : undefined;
  const derive = (): bigint => {
    switch (code) {
      case "bit_and":
        return of(0) & of(1);
      case "bit_ior":
      case "bit_xor":
      case "min":
      case "max":
        return of(0) | of(1);
      case "cond":
        return of(1) | of(2);
      case "convert": {
        const from = operands[0]!.type;
        return types.isIntegerLike(from)
          ? concrete.resize(of(0), from.bits, bits, from.signed)
          : all;
      }
      case "lshift":
        return count === undefined ? all : of(0) << count;
      case "rshift":
        if (count === undefined) return upTo(of(0));
        return concrete.binary(signed ? "ashr" : "lshr", of(0), count, bits);
      case "plus":
      case "mult": {
        const [a, b] = [of(0), of(1)];
        const lowest = code === "plus" ? (a | b) & -(a | b) : (a & -a) * (b & -b);
        const top = isNonnegative(a | b) ? upTo(code === "plus" ? a + b : a * b) : all;
        return top & -lowest;
      }
      case "trunc_div":
      case "exact_div":
        return isNonnegative(of(1)) ? upTo(of(0)) : all;
      case "trunc_mod": {
        const a = of(0);
        if (!isNonnegative(a)) return all;
        return upTo(a) & (right !== undefined && right > 0n ? upTo(right - 1n) : all);
      }
      case "abs":
        return overflowUndefined(type, sources.semantics) ? all >> 1n : all;
      default:
        if (isOperator(code))
          return isComparison(code) && type.kind === "integer" && type.flavour !== "bool"
            ? 1n
            : all;
        if (/^(__builtin_parity|\.PARITY)/.test(code)) return 1n;
        return /^__builtin_(popcount|ffs|clrsb)/.test(code) ? 127n : all;
    }
  };
  return derive() & known & all;
}
