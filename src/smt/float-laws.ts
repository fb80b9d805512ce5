/**
 * What is true of the conversions that are exact, such as from `float` to `double`: they keep signs
 * and order, and can be undone. Also of `x * 1`, `x / 1` and `x + 0`. To the diagrams a call is a
 * free variable. With these laws they settle most questions about one, for which Z3 takes a second each in the wide formats.
 */
import { floatFormats } from "../../ir/core/float.ts";
import { evaluateCall, floatCall, formatOfWidth, partsOf } from "./float-calls.ts";
import { ones, subterms, type SmtTerm, type Terms } from "./terms.ts";

const precisionOf = (bits: number): number => floatFormats[formatOfWidth(bits)!].precision;
const infinityOf = (bits: number): bigint => ones(bits - 1) ^ ones(precisionOf(bits) - 1);

function isExact(call: SmtTerm): boolean {
  const [what] = partsOf(call) ?? [];
  if (what === "convert") return call.operands[0]!.bits < call.bits;
  return what === "fromSigned" && call.operands[0]!.bits <= precisionOf(call.bits) + 1;
}

/** Facts about the calls among `facts` that hold for all values. */
export function floatLaws(terms: Terms, facts: readonly SmtTerm[]): SmtTerm[] {
  const all = subterms(facts);
  const exacts = all.filter(isExact);

  const number = (value: bigint, like: SmtTerm): SmtTerm => terms.constant(value, like.bits);
  const equal = (a: SmtTerm, b: SmtTerm): SmtTerm => terms.compare("eq", a, b);
  const less = (a: SmtTerm, b: SmtTerm): SmtTerm => terms.compare("ult", a, b);
  const negative = (a: SmtTerm): SmtTerm => terms.compare("slt", a, number(0n, a));
  const size = (a: SmtTerm): SmtTerm => terms.and(a, number(ones(a.bits - 1), a));
  const isNan = (a: SmtTerm): SmtTerm => less(number(infinityOf(a.bits), a), size(a));
  const laws: SmtTerm[] = [];
  const unless = (exception: SmtTerm, ...claims: SmtTerm[]): void =>
    void laws.push(...claims.map((claim) => terms.or(exception, claim)));

  for (const call of all) {
    const [what, rounding] = partsOf(call) ?? [];
    if (what === "convert") laws.push(equal(isNan(call), isNan(call.operands[0]!)));
    if (what !== "add" && what !== "mul" && what !== "div") continue;
    const [a, b] = call.operands as [SmtTerm, SmtTerm];
    const [x, constant] = a.value !== undefined && what !== "div" ? [b, a] : [a, b];
    const one = ones(call.bits - 2) & infinityOf(call.bits);
    if (what === "add" ? size(constant).value !== 0n : constant.value !== one) continue;
    // Zeros of opposite signs give +0, and -0 when rounding down.
    const zeros = rounding === "RTN" ? terms.or(x, constant) : terms.and(x, constant);
    const isZero = what === "add" ? equal(size(x), number(0n, x)) : terms.false;
    laws.push(equal(isNan(call), isNan(x)));
    unless(isNan(x), equal(call, terms.select(isZero, zeros, x)));
  }

  for (const wide of exacts) {
    const source = wide.operands[0]!;
    const fromFloat = partsOf(wide)![0] === "convert";
    const nan = isNan(wide);
    unless(nan, equal(negative(wide), negative(source)));
    if (!fromFloat) {
      const isZero = equal(source, number(0n, source));
      laws.push(terms.not(nan), equal(equal(size(wide), number(0n, wide)), isZero));
    }

    for (const peer of exacts) {
      const other = peer.operands[0]!;
      if (peer === wide || peer.name !== wide.name) continue;
      if (peer.bits !== wide.bits || other.bits !== source.bits) continue;
      const smaller = less(size(wide), size(peer));
      const [isNegative, differ] = [
        negative(source),
        terms.not(equal(negative(source), negative(other))),
      ];
      if (fromFloat)
        unless(terms.or(nan, isNan(peer)), equal(smaller, less(size(source), size(other))));
      else
        unless(
          differ,
          equal(smaller, terms.select(isNegative, less(other, source), less(source, other))),
        );
    }

    // A comparison with a negative constant holds its size as a negative integer.
    const constants = all.filter(({ value, bits }) => value !== undefined && bits === wide.bits);
    const bounds = constants.flatMap(({ value }) =>
      [value!, -value!].map((each) => each & ones(wide.bits - 1)),
    );
    for (const bound of fromFloat ? new Set([0n, ...bounds]) : []) {
      if (bound > infinityOf(wide.bits)) continue;
      const [below, above] = (["RTZ", "RTP"] as const).map((rounding) =>
        number(
          evaluateCall(floatCall(terms, "convert", rounding, source.bits, [wide]), [bound])!,
          source,
        ),
      ) as [SmtTerm, SmtTerm];
      unless(
        nan,
        equal(less(size(wide), number(bound, wide)), less(size(source), above)),
        equal(less(number(bound, wide), size(wide)), less(below, size(source))),
      );
    }

    for (const outer of all) {
      const [what, rounding] = partsOf(outer) ?? [];
      const operand = outer.operands[0]!;
      if (what !== "toSigned" && (what !== "convert" || !fromFloat)) continue;
      if (operand.bits !== wide.bits) continue;
      if (what === "convert" && outer.bits === source.bits) {
        const isOther = terms.or(nan, terms.not(equal(size(operand), size(wide))));
        unless(
          isOther,
          equal(size(outer), size(source)),
          equal(negative(outer), negative(operand)),
        );
        continue;
      }
      const way = what === "convert" && source.bits < outer.bits ? "RNE" : rounding!;
      const direct = fromFloat
        ? floatCall(terms, what, way, outer.bits, [source])
        : terms.resize(source, source.bits, outer.bits, true);
      unless(terms.or(nan, terms.not(equal(operand, wide))), equal(outer, direct));
    }
  }
  return laws;
}
