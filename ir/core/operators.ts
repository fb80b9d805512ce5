/** The pure operations of an `assign`, under their `match.pd` names. */

/** How the types of an operator's operands and result relate. The verifier checks it. */
export type Shape =
  /** Operands and result all have one type. */
  | "uniform"
  /** As "uniform", on integers, pointers or vectors of integers only. */
  | "integral"
  /** The result has the first operand's type, and the second is any integer. */
  | "shift"
  /** Two operands of one type give a boolean or integer, or a vector of them. */
  | "comparison"
  /** The operator has a rule of its own. */
  | "special"
  /** Operands and result are vectors that differ in lanes. Made by GCC's vectorizer. */
  | "lanes";

/** The yes-or-no columns of the operator table. */
export interface OperatorTraits {
  /** Its two operands can change places. */
  readonly commutative: boolean;
  /** On signed integers it can overflow, which is undefined, or traps under `-ftrapv`. */
  readonly overflows: boolean;
  /** On integers it gives the same bits signed as unsigned, so it can be redone where it wraps. */
  readonly modular: boolean;
  /** An integer quotient or remainder: undefined for a divisor of 0, and for the minimum by -1. */
  readonly divides: boolean;
  /** A shift or rotation: undefined unless the count is from 0 to one less than the width. */
  readonly shifts: boolean;
  /** Undefined for operands that no look at a constant rules out, as `7 /[ex] 2` is. */
  readonly partial: boolean;
  /** It turns its one operand into another type, as a cast does. */
  readonly converts: boolean;
  /** On floats it is taken to raise no exception, so `-ftrapping-math` lets it move. */
  readonly quiet: boolean;
  /** A comparison that is true if an operand is a NaN. */
  readonly trueOnNan: boolean;
}

/** A row of the operator table. */
export interface OperatorInfo extends OperatorTraits {
  /** The number of operands; -1 for any. */
  readonly arity: number;
  readonly shape: Shape;
  /** How dumps spell it between or before its operands, if they do. */
  readonly symbol: string | undefined;
}

function info(
  arity: number,
  shape: Shape,
  symbol?: string,
  ...traits: (keyof OperatorTraits)[]
): OperatorInfo {
  return {
    arity,
    shape,
    symbol,
    commutative: traits.includes("commutative"),
    overflows: traits.includes("overflows"),
    modular: traits.includes("modular"),
    divides: traits.includes("divides"),
    shifts: traits.includes("shifts"),
    partial: traits.includes("partial"),
    converts: traits.includes("converts"),
    quiet: traits.includes("quiet"),
    trueOnNan: traits.includes("trueOnNan"),
  };
}

const table = {
  /** `a = b`, `a = 5` and `a = &b->c`. */
  copy: info(1, "uniform", undefined, "quiet"),
  /** Between integers and pointers, between floats, or lane by lane. It never tests for zero. */
  convert: info(1, "special", undefined, "converts"),
  /** Integer to float. */
  float: info(1, "special", undefined, "converts"),
  /** Float to integer, toward zero. */
  fix_trunc: info(1, "special", undefined, "partial", "converts"),
  /** The same bits as another type of the same size. */
  view_convert: info(1, "special", undefined, "converts", "quiet"),
  negate: info(1, "uniform", "-", "overflows", "modular", "quiet"),
  bit_not: info(1, "integral", "~"),
  abs: info(1, "uniform", undefined, "overflows", "quiet"),
  /** The magnitude of a signed integer as the unsigned one, which cannot overflow. */
  absu: info(1, "special"),
  /** A copy that floating-point reassociation may not cross. */
  paren: info(1, "uniform"),
  conj: info(1, "uniform"),
  realpart: info(1, "special", undefined, "quiet"),
  imagpart: info(1, "special", undefined, "quiet"),

  plus: info(2, "uniform", "+", "commutative", "overflows", "modular"),
  minus: info(2, "uniform", "-", "overflows", "modular"),
  mult: info(2, "uniform", "*", "commutative", "overflows", "modular"),
  mult_highpart: info(2, "integral", "h*", "commutative"),
  widen_mult: info(2, "special", "w*", "commutative"),
  trunc_div: info(2, "uniform", "/", "divides"),
  ceil_div: info(2, "integral", "/[cl]", "divides"),
  floor_div: info(2, "integral", "/[fl]", "divides"),
  exact_div: info(2, "integral", "/[ex]", "divides", "partial"),
  trunc_mod: info(2, "integral", "%", "divides"),
  ceil_mod: info(2, "integral", "%[cl]", "divides"),
  floor_mod: info(2, "integral", "%[fl]", "divides"),
  /** Division of floats. */
  rdiv: info(2, "uniform", "/"),
  min: info(2, "uniform", undefined, "commutative"),
  max: info(2, "uniform", undefined, "commutative"),
  bit_and: info(2, "integral", "&", "commutative"),
  bit_ior: info(2, "integral", "|", "commutative"),
  bit_xor: info(2, "integral", "^", "commutative"),
  lshift: info(2, "shift", "<<", "shifts"),
  rshift: info(2, "shift", ">>", "shifts"),
  lrotate: info(2, "shift", "r<<", "shifts"),
  rrotate: info(2, "shift", "r>>", "shifts"),
  /** A pointer and a pointer-sized count of bytes, which is taken as signed. */
  pointer_plus: info(2, "special", "+"),
  /** The signed distance in bytes between two pointers. */
  pointer_diff: info(2, "special", "-", "partial"),
  complex: info(2, "special"),

  eq: info(2, "comparison", "==", "commutative", "quiet"),
  ne: info(2, "comparison", "!=", "commutative", "quiet", "trueOnNan"),
  lt: info(2, "comparison", "<"),
  le: info(2, "comparison", "<="),
  gt: info(2, "comparison", ">"),
  ge: info(2, "comparison", ">="),
  unordered: info(2, "comparison", "unord", "commutative", "trueOnNan"),
  ordered: info(2, "comparison", "ord", "commutative"),
  unlt: info(2, "comparison", "u<", "trueOnNan"),
  unle: info(2, "comparison", "u<=", "trueOnNan"),
  ungt: info(2, "comparison", "u>", "trueOnNan"),
  unge: info(2, "comparison", "u>=", "trueOnNan"),
  uneq: info(2, "comparison", "u==", "commutative", "trueOnNan"),
  ltgt: info(2, "comparison", "<>", "commutative"),

  /** `c ? a : b`, where `c` is an integer value and never a comparison in place. */
  cond: info(3, "special", undefined, "quiet"),
  vec_cond: info(3, "special"),
  /** Lanes picked from two vectors by a vector of indexes. */
  vec_perm: info(3, "special"),
  /** A value, then the constant size and position of the bits to take from it. */
  bit_field_ref: info(3, "special"),
  /** A container, the value to put in it, and the constant position in bits. */
  bit_insert: info(3, "special"),
  /** A vector from scalars or shorter vectors. Lanes left out are zero. */
  constructor: info(-1, "special"),

  vec_duplicate: info(1, "special"),
  vec_unpack_lo: info(1, "lanes"),
  vec_unpack_hi: info(1, "lanes"),
  vec_unpack_float_lo: info(1, "lanes"),
  vec_unpack_float_hi: info(1, "lanes"),
  vec_unpack_fix_trunc_lo: info(1, "lanes"),
  vec_unpack_fix_trunc_hi: info(1, "lanes"),
  vec_pack_trunc: info(2, "lanes"),
  vec_pack_fix_trunc: info(2, "lanes"),
  vec_pack_float: info(2, "lanes"),
  vec_widen_mult_lo: info(2, "lanes"),
  vec_widen_mult_hi: info(2, "lanes"),
  vec_widen_mult_even: info(2, "lanes"),
  vec_widen_mult_odd: info(2, "lanes"),
  widen_sum: info(2, "lanes", "w+"),
  dot_prod: info(3, "lanes"),
  sad: info(3, "lanes"),
};

/** The name of an operator, such as "plus" or "bit_and". */
export type Operator = keyof typeof table;

/** What is known of each operator: `operators.plus.commutative`. */
export const operators: Readonly<Record<Operator, OperatorInfo>> = table;

const names = new Set(Object.keys(table));

/** Whether a name is an operator's. */
export function isOperator(name: string): name is Operator {
  return names.has(name);
}

/** Each comparison: with its operands swapped, its opposite, and its opposite if NaNs can occur. */
const comparisons = {
  eq: ["eq", "ne", "ne"],
  ne: ["ne", "eq", "eq"],
  lt: ["gt", "ge", "unge"],
  le: ["ge", "gt", "ungt"],
  gt: ["lt", "le", "unle"],
  ge: ["le", "lt", "unlt"],
  unordered: ["unordered", "ordered", "ordered"],
  ordered: ["ordered", "unordered", "unordered"],
  unlt: ["ungt", "ge", "ge"],
  unle: ["unge", "gt", "gt"],
  ungt: ["unlt", "le", "le"],
  unge: ["unle", "lt", "lt"],
  uneq: ["uneq", "ltgt", "ltgt"],
  ltgt: ["ltgt", "uneq", "uneq"],
} as const;

/** The operators that compare two values, and that a `cond` can test. */
export type Comparison = keyof typeof comparisons;

const comparisonNames = new Set(Object.keys(comparisons));

/** Whether an operator compares two values. */
export function isComparison(op: Operator): op is Comparison {
  return comparisonNames.has(op);
}

/** The comparison that gives the same answer with the operands swapped. */
export function swapComparison(op: Comparison): Comparison {
  return comparisons[op][0];
}

/** The comparison that always gives the other answer. */
export function invertComparison(op: Comparison, honorNans: boolean): Comparison {
  return comparisons[op][honorNans ? 2 : 1];
}
