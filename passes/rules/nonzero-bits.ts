/**
 * Which bits of a value may be set, as far as the few operations that lead to it tell: of
 * `(x & 3) << 4`, those of 0x30. `knownBits.operate` says what an operator does to bits; this adds
 * the results that are only bounded, such as a quotient or a count of bits.
 */
import {
  bitLength,
  isComparison,
  isOperator,
  knownBits,
  operators,
  overflowUndefined,
  types,
} from "../../ir/index.ts";
import type { KnownBits, Semantics, SsaName } from "../../ir/index.ts";
import type { RuleOperation, RuleTerm } from "./term.ts";

export interface BitSources {
  readonly semantics: Semantics;
  definition(term: RuleTerm): RuleOperation | undefined;
  /** What the pass knows besides. */
  bitsOfName(name: SsaName): bigint | undefined;
}

const DEEPEST = 4;

/** A value of which only the zeros are known. */
const within = (mask: bigint): KnownBits => ({ ones: 0n, unknown: mask });

/** For a term of an integer or pointer type, or a vector of integers. */
export function nonzeroBits(sources: BitSources, term: RuleTerm, depth: number = 0): bigint {
  const { type } = term;
  const lane = types.scalarOf(type);
  const all = types.isIntegerLike(lane) ? knownBits.low(lane.bits) : -1n;
  if (term.kind === "int") return term.value & all;
  if (!types.isIntegerLike(type)) return all;
  const known = (term.kind === "ssa" ? sources.bitsOfName(term) : undefined) ?? all;
  const definition = depth < DEEPEST ? sources.definition(term) : undefined;
  if (!definition) return known & all;

  const { code, operands } = definition;
  const { bits, signed } = type;
  const of = (i: number): bigint => nonzeroBits(sources, operands[i]!, depth + 1);
  const isNonnegative = (mask: bigint): boolean => !signed || mask <= all >> 1n;
  const upTo = (mask: bigint): bigint =>
    isNonnegative(mask) ? knownBits.low(bitLength(mask)) : all;
  const right = operands[1]?.kind === "int" ? operands[1].value : undefined;
  const derive = (): bigint => {
    switch (code) {
      case "cond":
        return of(1) | of(2);
      case "convert":
      case "bit_and":
      case "bit_ior":
      case "bit_xor":
      case "min":
      case "max":
      case "plus":
      case "mult":
      case "lshift":
      case "rshift": {
        const from = operands[0]!.type;
        if (!types.isIntegerLike(from)) return all;
        const second = operators[code].shifts
          ? shiftCount(right, bits)
          : operands[1] && within(of(1));
        const result = knownBits.operate(code, type, from, within(of(0)), second);
        return result ? result.ones | result.unknown : all;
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

function shiftCount(count: bigint | undefined, bits: number): KnownBits {
  const isInRange = count !== undefined && count >= 0n && count < bits;
  return isInRange ? { ones: count, unknown: 0n } : within(knownBits.low(bits));
}
