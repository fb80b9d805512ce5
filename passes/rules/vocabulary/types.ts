/** The words about types and flags. */
import {
  cTypes,
  floats,
  overflowUndefined,
  overflowWraps,
  sameType,
  types,
} from "../../../ir/index.ts";
import type { DataLayout, Semantics, Type } from "../../../ir/index.ts";
import { Inapplicable, type Meaning, type Words } from "./machine.ts";

const ofType =
  (
    answer: (type: Type, flags: Semantics, layout: DataLayout) => boolean | number | Type,
  ): Meaning =>
  (m, type) =>
    answer(m.type(type), m.host.semantics, m.host.layout);

const flag =
  (name: keyof Semantics): Meaning =>
  (m) =>
    m.host.semantics[name];

const node =
  (name: keyof ReturnType<typeof cTypes>): Meaning =>
  (m) =>
    cTypes(m.host.layout)[name];

const limit =
  (of: typeof types.minimumOf): Meaning =>
  (m, datum) => {
    const type = m.type(datum);
    return types.isIntegerLike(type) ? m.build(type, m.literal(of(type), type, "wide")) : null;
  };

const isFloat = (type: Type): boolean => types.scalarOf(type).kind === "float";

export function precisionOf(type: Type): number {
  const scalar = types.scalarOf(type);
  if (types.isIntegerLike(scalar)) return scalar.bits;
  if (scalar.kind === "float") return scalar.format === "x87" ? 80 : scalar.size * 8;
  throw new Inapplicable("this type has no precision");
}

function isUnsigned(type: Type): boolean {
  const scalar = types.scalarOf(type);
  return types.isIntegerLike(scalar) && !scalar.signed;
}

export function signedAs(type: Type, signed: boolean, layout: DataLayout): Type {
  const scalar = types.scalarOf(type);
  if (type.kind === "complex" || !types.isIntegerLike(scalar))
    throw new Inapplicable("an integer type is needed");
  const element = types.withSign(scalar, signed, layout);
  return type.kind === "vector" ? types.vectorOf(element, type.length) : element;
}

/** The type that a comparison of two values of `type` has. */
export function truthTypeFor(type: Type): Type {
  if (type.kind !== "vector") return types.bool;
  return types.vectorOf(
    types.integer(type.element.size * 8, true, { flavour: "bool" }),
    type.length,
  );
}

/** A machine mode is given as the one type that stands for all the types that have it. */
function modeOf(type: Type): Type {
  if (types.isIntegerLike(type)) return types.integer(type.size * 8, false);
  if (type.kind !== "vector" || isFloat(type)) return type;
  return types.vectorOf(types.integer(type.element.size * 8, false), type.length);
}

const lanesOf = (type: Type): number => (type.kind === "vector" ? type.length : 0);

function isNopConversion(to: Type, from: Type): boolean {
  if (lanesOf(to) !== lanesOf(from) || to.kind === "complex" || from.kind === "complex")
    return sameType(to, from);
  const [a, b] = [types.scalarOf(to), types.scalarOf(from)];
  return types.isIntegerLike(a) && types.isIntegerLike(b) ? a.bits === b.bits : sameType(a, b);
}

export const typeWords: Words = {
  "type/0": (m) => m.resultType,
  "TREE_TYPE/1": (m, datum) => {
    const type = m.type(datum);
    return m.isTree(datum) ? type : type.kind === "pointer" ? type.target : types.scalarOf(type);
  },
  "INTEGRAL_TYPE_P/1": ofType((type) => type.kind === "integer"),
  "ANY_INTEGRAL_TYPE_P/1": ofType((type) => types.scalarOf(type).kind === "integer"),
  "POINTER_TYPE_P/1": ofType((type) => type.kind === "pointer"),
  "FLOAT_TYPE_P/1": ofType(isFloat),
  "SCALAR_FLOAT_TYPE_P/1": ofType((type) => type.kind === "float"),
  "COMPLEX_FLOAT_TYPE_P/1": ofType((type) => type.kind === "complex" && isFloat(type)),
  "VECTOR_TYPE_P/1": ofType((type) => type.kind === "vector"),
  "VECTOR_INTEGER_TYPE_P/1": ofType((type) => type.kind === "vector" && !isFloat(type)),
  "VECTOR_FLOAT_TYPE_P/1": ofType((type) => type.kind === "vector" && isFloat(type)),
  "VECTOR_BOOLEAN_TYPE_P/1": ofType(
    (type) =>
      type.kind === "vector" && type.element.kind === "integer" && type.element.flavour === "bool",
  ),
  "TYPE_SATURATING TYPE_OVERFLOW_SANITIZED FIXED_POINT_TYPE_P DECIMAL_FLOAT_TYPE_P/1": () => false,
  "TYPE_UNSIGNED TYPE_SIGN/1": ofType(isUnsigned),
  "TYPE_PRECISION element_precision/1": ofType(precisionOf),
  "significand_size/1": ofType((type) =>
    type.kind === "float" ? floats.formats[type.format].precision : 0,
  ),
  "TYPE_VECTOR_SUBPARTS/1": ofType(lanesOf),
  "TYPE_SIZE/1": (m, type) => m.build(cTypes(m.host.layout).sizetype, m.type(type).size * 8),
  "TYPE_SIZE_UNIT/1": (m, type) => m.build(cTypes(m.host.layout).sizetype, m.type(type).size),
  "TYPE_MIN_VALUE/1": limit(types.minimumOf),
  "TYPE_MAX_VALUE/1": limit(types.maximumOf),
  "TYPE_MODE SCALAR_INT_TYPE_MODE/1": ofType(modeOf),
  "element_mode/1": ofType((type) => modeOf(types.scalarOf(type))),
  "GET_MODE_PRECISION/1": ofType(precisionOf),
  "GET_MODE_BITSIZE/1": ofType((type) => type.size * 8),
  "TYPE_MAIN_VARIANT/1": ofType((type) => type),
  "type_has_mode_precision_p/1": ofType(
    (type) => precisionOf(type) === types.scalarOf(type).size * 8,
  ),
  "TYPE_OVERFLOW_UNDEFINED/1": ofType(overflowUndefined),
  "TYPE_OVERFLOW_WRAPS/1": ofType(overflowWraps),
  "TYPE_OVERFLOW_TRAPS/1": ofType(
    (type, flags) => flags.trapv && types.scalarOf(type).kind === "integer" && !isUnsigned(type),
  ),
  "HONOR_NANS HONOR_INFINITIES/1": ofType(floats.honorsNans),
  "HONOR_SNANS/1": ofType((type, flags) => flags.signalingNans && floats.honorsNans(type, flags)),
  "HONOR_SIGNED_ZEROS/1": ofType((type, flags) => isFloat(type) && flags.signedZeros),
  "HONOR_SIGN_DEPENDENT_ROUNDING/1": ofType((type, flags) => isFloat(type) && flags.roundingMath),
  "types_match types_compatible_p useless_type_conversion_p/2": (m, a, b) =>
    sameType(m.type(a), m.type(b)),
  "tree_nop_conversion_p/2": (m, a, b) => isNopConversion(m.type(a), m.type(b)),
  "unsigned_type_for/1": ofType((type, _, layout) => signedAs(type, false, layout)),
  "signed_type_for/1": ofType((type, _, layout) => signedAs(type, true, layout)),
  "signed_or_unsigned_type_for/2": (m, unsigned, type) =>
    signedAs(m.type(type), !m.truth(unsigned), m.host.layout),
  "truth_type_for/1": ofType(truthTypeFor),
  "build_nonstandard_integer_type/2": (m, precision, unsigned) => {
    const bits = m.count(precision);
    if (bits < 1 || bits > 128) throw new Inapplicable(`there is no integer type of ${bits} bits`);
    return types.ofWidth(bits, !m.truth(unsigned), m.host.layout);
  },

  "boolean_type_node/0": node("bool"),
  "char_type_node/0": node("char"),
  "unsigned_char_type_node/0": node("unsignedChar"),
  "integer_type_node/0": node("int"),
  "unsigned_type_node/0": node("unsigned"),
  "long_integer_type_node/0": node("long"),
  "long_unsigned_type_node/0": node("unsignedLong"),
  "long_long_integer_type_node/0": node("longLong"),
  "long_long_unsigned_type_node/0": node("unsignedLongLong"),
  "size_type_node/0": node("size"),
  "ptrdiff_type_node/0": node("ptrdiff"),
  "sizetype/0": node("sizetype"),
  "ssizetype/0": node("ssizetype"),
  "float_type_node/0": node("float"),
  "double_type_node/0": node("double"),
  "ptr_type_node/0": node("voidPointer"),

  "flag_wrapv/0": flag("wrapv"),
  "flag_trapv/0": flag("trapv"),
  "flag_wrapv_pointer/0": flag("wrapvPointer"),
  "flag_strict_aliasing/0": flag("strictAliasing"),
  "flag_delete_null_pointer_checks/0": flag("deleteNullPointerChecks"),
  "flag_finite_math_only/0": flag("finiteMathOnly"),
  "flag_signed_zeros/0": flag("signedZeros"),
  "flag_trapping_math/0": flag("trappingMath"),
  "flag_rounding_math/0": flag("roundingMath"),
  "flag_signaling_nans/0": flag("signalingNans"),
  "flag_associative_math/0": flag("associativeMath"),
  "flag_reciprocal_math/0": flag("reciprocalMath"),
  "flag_unsafe_math_optimizations/0": flag("unsafeMathOptimizations"),
  "flag_errno_math/0": flag("mathErrno"),
  "optimize_size/0": (m) => m.host.optimizeSize,
  "optimize_function_for_size_p/1": (m) => m.host.optimizeSize,
  "optimize_function_for_speed_p/1": (m) => !m.host.optimizeSize,
  "BYTES_BIG_ENDIAN WORDS_BIG_ENDIAN/0": (m) => m.host.layout.bigEndian,
  "BITS_PER_WORD POINTER_SIZE/0": (m) => m.host.layout.pointerBits,
  "BITS_PER_UNIT CHAR_TYPE_SIZE/0": () => 8,
  "MAX_FIXED_MODE_SIZE/0": (m) => m.host.layout.pointerBits * 2,
  "HOST_BITS_PER_WIDE_INT/0": () => 64,
  "true GIMPLE UNSIGNED optimize canonicalize_math_p/0": () => true,
  "false GENERIC SIGNED flag_non_call_exceptions flag_sanitize/0": () => false,
  "NULL NULL_TREE nullptr cfun/0": () => null,
};
