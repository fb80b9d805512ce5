/** The words about integers: `wi::` and the functions on `HOST_WIDE_INT`. */
import { countBits, swapBytes, type BitCount, type BitOperation } from "../../../ir/index.ts";
import type { CInteger } from "../rule.ts";
import {
  Inapplicable,
  INT,
  WIDEST,
  type Datum,
  type Integer,
  type Machine,
  type Meaning,
  type CComparison,
  type Words,
} from "./machine.ts";

const UHWI: CInteger = { bits: 64, signed: false };
const SHWI: CInteger = { bits: 64, signed: true };

type Argument<T, V> = Datum<T, V> | undefined;

/** A `signop` is true for `UNSIGNED`. */
const isSigned = <T, V, B>(m: Machine<T, V, B>, sign: Argument<T, V>): boolean => !m.truth(sign);

function precision<T, V, B>(m: Machine<T, V, B>, datum: Argument<T, V>, signed = false): CInteger {
  const bits = m.count(datum);
  if (bits < 1 || bits > WIDEST.bits) throw new Inapplicable(`no wide_int has ${bits} bits`);
  return { bits, signed };
}

const operation =
  (op: BitOperation): Meaning =>
  (m, a, b) =>
    m.apply(op, a, b);

/** With a sign and `&overflow`, it also tells `wi::OVF_UNDERFLOW` or `wi::OVF_OVERFLOW`. */
const checked =
  (op: "add" | "sub" | "mul"): Meaning =>
  (m, left, right, sign, overflow) => {
    const result = m.apply(op, left, right);
    if (typeof overflow !== "object" || overflow?.kind !== "reference") return result;
    const roomy = { bits: op === "mul" ? result.bits * 2 + 1 : result.bits + 2, signed: true };
    const signed = isSigned(m, sign);
    const [a, b, wrapped] = [...m.unify(left, right), result].map((each) =>
      m.cast(each, roomy, "wide", signed),
    );
    const exact = m.apply(op, a, b);
    overflow.set(m.compare("==", exact, wrapped) ? 0 : m.compare("<", exact, 0) ? -1 : 1);
    return result;
  };

const division =
  (op: "div" | "rem", signed?: boolean): Meaning =>
  (m, a, b, sign) =>
    m.apply(`${(signed ?? isSigned(m, sign)) ? "s" : "u"}${op}`, a, b);

const relation =
  (which: CComparison, signed?: boolean): Meaning =>
  (m, a, b, sign) =>
    m.compare(which, a, b, sign === undefined ? signed : isSigned(m, sign));

const extreme =
  (which: CComparison, signed?: boolean): Meaning =>
  (m, a, b, sign) =>
    m.unify(a, b)[m.truth(relation(which, signed)(m, a, b, sign)) ? 0 : 1];

const ordering =
  (signed?: boolean): Meaning =>
  (m, a, b, sign) =>
    m.compare("==", a, b) ? 0 : m.truth(relation("<", signed)(m, a, b, sign)) ? -1 : 1;

function counted<T, V, B>(m: Machine<T, V, B>, what: BitCount, datum: Argument<T, V>): Integer<V> {
  const { value, bits } = m.integer(datum);
  return { kind: "number", value: countBits(m.host.domain, what, value, bits), ...INT };
}

const count =
  (what: BitCount): Meaning =>
  (m, a) =>
    counted(m, what, a);

export function isPowerOfTwo<T, V, B>(m: Machine<T, V, B>, a: Argument<T, V>): boolean {
  return m.truth(m.integer(a)) && !m.truth(m.apply("and", a, m.apply("sub", a, 1)));
}

/** Whether the number that a constant stands for is in the range of a type. */
export function fits<T, V, B>(m: Machine<T, V, B>, a: Integer<V>, type: CInteger): boolean {
  const roomy = { bits: Math.max(a.bits, type.bits) + 1, signed: true };
  return m.compare("==", m.cast(a, roomy, "wide"), m.cast(m.cast(a, type, "wide"), roomy, "wide"));
}

const limit =
  (which: "min" | "max"): Meaning =>
  (m, first, sign) => {
    const shape =
      sign === undefined ? m.shape(m.type(first)) : precision(m, first, isSigned(m, sign));
    const top = 1n << BigInt(shape.bits - 1);
    const [min, max] = shape.signed ? [top, top - 1n] : [0n, -1n];
    return m.literal(which === "min" ? min : max, shape, "wide");
  };

const shiftedMask: Meaning = (m, start, width, negate, bits) => {
  const ones = m.literal(-1n, precision(m, bits), "wide");
  const mask = m.shift("shl", m.apply("xor", m.shift("shl", ones, width), -1), start);
  return m.truth(negate) ? m.apply("xor", mask, -1) : mask;
};

const extension =
  (signed?: boolean): Meaning =>
  (m, datum, from, sign) => {
    const a = m.integer(datum);
    if (m.compare(">=", from, a.bits)) return a;
    const spare = m.apply("sub", a.bits, from);
    return m.shift(
      (signed ?? isSigned(m, sign)) ? "ashr" : "lshr",
      m.shift("shl", a, spare),
      spare,
    );
  };

const converted =
  (to: CInteger, signed?: boolean): Meaning =>
  (m, a) =>
    m.cast(m.integer(a), to, "number", signed);

const filled =
  (value: bigint): Meaning =>
  (m, bits) =>
    m.literal(value, precision(m, bits), "wide");

export const wideWords: Words = {
  "wi::to_wide/1-2": (m, a, bits) => {
    const value = m.integer(a);
    return bits === undefined ? value : m.cast(value, precision(m, bits, value.signed), "wide");
  },
  "wi::to_widest wi::to_offset/1": converted(WIDEST),
  "wide_int::from/3": (m, a, bits, sign) =>
    m.cast(m.integer(a), precision(m, bits, isSigned(m, sign)), "wide", isSigned(m, sign)),
  "widest_int::from offset_int::from/2": (m, a, sign) =>
    m.cast(m.integer(a), WIDEST, "number", isSigned(m, sign)),
  "wi::uhwi/2": (m, a, bits) =>
    m.cast(m.cast(m.integer(a), UHWI, "number"), precision(m, bits), "wide"),
  "wi::shwi/2": (m, a, bits) => m.cast(m.integer(a), precision(m, bits, true), "wide"),
  "wi::zero/1": filled(0n),
  "wi::one/1": filled(1n),
  "wi::minus_one/1": filled(-1n),
  "wi::min_value/1-2": limit("min"),
  "wi::max_value/1-2": limit("max"),
  "wi::mask/3": (m, width, negate, bits) => shiftedMask(m, 0, width, negate, bits),
  "wi::shifted_mask/4": shiftedMask,
  "wi::set_bit_in_zero/2": (m, bit, bits) => shiftedMask(m, bit, 1, false, bits),
  "tree_to_uhwi TREE_INT_CST_LOW/1": converted(UHWI),
  "tree_to_shwi/1": converted(SHWI),
  ".to_uhwi/1": converted(UHWI, false),
  ".to_shwi/1": converted(SHWI, true),
  ".get_precision wi::get_precision/1": (m, a) => m.integer(a).bits,
  "tree_fits_uhwi_p/1": (m, a) =>
    m.isTree(a) && m.host.codeOf(a.tree) === "INTEGER_CST" && fits(m, m.integer(a), UHWI),
  "tree_fits_shwi_p/1": (m, a) =>
    m.isTree(a) && m.host.codeOf(a.tree) === "INTEGER_CST" && fits(m, m.integer(a), SHWI),
  "wi::fits_uhwi_p/1": (m, a) => fits(m, { ...m.integer(a), signed: false }, UHWI),
  "wi::fits_shwi_p/1": (m, a) => fits(m, { ...m.integer(a), signed: true }, SHWI),
  "int_fits_type_p/2": (m, a, type) => fits(m, m.integer(a), m.shape(m.type(type))),
  "wi::fits_to_tree_p/2": (m, a, type) => {
    const shape = m.shape(m.type(type));
    return fits(m, { ...m.integer(a), signed: shape.signed }, shape);
  },

  "wi::add/2-4": checked("add"),
  "wi::sub/2-4": checked("sub"),
  "wi::mul/2-4": checked("mul"),
  "wi::neg/1": (m, a) => m.apply("sub", 0, a),
  "wi::abs abs_hwi/1": (m, a) => (m.compare("<", a, 0, true) ? m.apply("sub", 0, a) : m.integer(a)),
  "wi::div_trunc/3": division("div"),
  "wi::sdiv_trunc/2": division("div", true),
  "wi::udiv_trunc/2": division("div", false),
  "wi::mod_trunc/3": division("rem"),
  "wi::smod_trunc/2": division("rem", true),
  "wi::umod_trunc/2": division("rem", false),
  "wi::multiple_of_p/3": (m, a, b, sign) =>
    m.truth(m.integer(b)) && !m.truth(division("rem")(m, a, b, sign)),
  "wi::bit_and/2": operation("and"),
  "wi::bit_or/2": operation("or"),
  "wi::bit_xor/2": operation("xor"),
  "wi::bit_not/1": (m, a) => m.apply("xor", a, -1),
  "wi::bit_and_not/2": (m, a, b) => m.apply("xor", a, m.apply("and", a, b)),
  "wi::bit_or_not/2": (m, a, b) => m.apply("or", a, m.apply("xor", b, -1)),
  "wi::lshift/2": (m, a, by) => m.shift("shl", m.integer(a), by),
  "wi::lrshift/2": (m, a, by) => m.shift("lshr", m.integer(a), by),
  "wi::arshift/2": (m, a, by) => m.shift("ashr", m.integer(a), by),
  "wi::rshift/3": (m, a, by, sign) =>
    m.shift(isSigned(m, sign) ? "ashr" : "lshr", m.integer(a), by),
  "wi::ext/3": extension(),
  "wi::sext/2": extension(true),
  "wi::zext/2": extension(false),
  "wi::bswap .bswap/1": (m, datum) => {
    const a = m.integer(datum);
    if (a.bits % 8 !== 0) throw new Inapplicable("only whole bytes can be swapped");
    return { ...a, value: swapBytes(m.host.domain, a.value, a.bits) };
  },
  "wi::min/3": extreme("<"),
  "wi::max/3": extreme(">"),
  "wi::smin/2": extreme("<", true),
  "wi::smax/2": extreme(">", true),
  "wi::umin/2": extreme("<", false),
  "wi::umax/2": extreme(">", false),
  "MIN/2": extreme("<"),
  "MAX/2": extreme(">"),

  "wi::eq_p known_eq/2": relation("=="),
  "wi::ne_p maybe_ne/2": relation("!="),
  ...Object.fromEntries(
    Object.entries({ lt: "<", le: "<=", gt: ">", ge: ">=" } as const).flatMap(([name, which]) => [
      [`wi::${name}_p/3`, relation(which)],
      [`wi::${name}s_p/2`, relation(which, true)],
      [`wi::${name}u_p/2`, relation(which, false)],
      [`known_${name}/2`, relation(which)],
    ]),
  ),
  "wi::cmp/3": ordering(),
  "wi::cmps/2": ordering(true),
  "wi::cmpu/2": ordering(false),
  "IN_RANGE/3": (m, a, low, high) => m.compare(">=", a, low) && m.compare("<=", a, high),
  "wi::neg_p/1-2": (m, a, sign) => isSigned(m, sign) && m.compare("<", a, 0, true),
  "wi::only_sign_bit_p/1": (m, a) => isPowerOfTwo(m, a) && m.compare("<", a, 0, true),

  "wi::clz/1": count("clz"),
  "wi::ctz ctz_hwi/1": count("ctz"),
  "wi::clrsb/1": count("clrsb"),
  "wi::ffs/1": count("ffs"),
  "wi::popcount popcount_hwi/1": count("popcount"),
  "wi::parity/1": count("parity"),
  "pow2p_hwi/1": isPowerOfTwo,
  "wi::exact_log2 exact_log2 tree_log2/1": (m, a) =>
    isPowerOfTwo(m, a) ? counted(m, "ctz", a) : -1,
  "wi::floor_log2 floor_log2 tree_floor_log2/1": (m, a) =>
    m.apply("sub", m.integer(a).bits - 1, counted(m, "clz", a)),
  "wi::min_precision/2": (m, a, sign) =>
    m.apply("sub", m.integer(a).bits, counted(m, isSigned(m, sign) ? "clrsb" : "clz", a)),

  "wi::OVF_NONE/0": () => 0,
  "wi::OVF_UNDERFLOW/0": () => -1,
  "wi::OVF_OVERFLOW/0": () => 1,
  "HOST_WIDE_INT_1/0": (m) => m.literal(1n, SHWI, "number"),
  "HOST_WIDE_INT_1U/0": (m) => m.literal(1n, UHWI, "number"),
  "HOST_WIDE_INT_M1/0": (m) => m.literal(-1n, SHWI, "number"),
  "HOST_WIDE_INT_M1U/0": (m) => m.literal(-1n, UHWI, "number"),
};
