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

export interface OperatorInfo {
  /** The number of operands; -1 for any. */
  readonly arity: number;
  readonly shape: Shape;
  /** How dumps spell it between or before its operands, if they do. */
  readonly symbol: string | undefined;
  readonly commutative: boolean;
}

function info(arity: number, shape: Shape, symbol?: string, commutative = false): OperatorInfo {
  return { arity, shape, symbol, commutative };
}

const table = {
  /** `a = b`, `a = 5` and `a = &b->c`. */
  copy: info(1, "uniform"),
  /** Between integers and pointers, between floats, or lane by lane. It never tests for zero. */
  convert: info(1, "special"),
  /** Integer to float. */
  float: info(1, "special"),
  /** Float to integer, toward zero. */
  fix_trunc: info(1, "special"),
  /** The same bits as another type of the same size. */
  view_convert: info(1, "special"),
  negate: info(1, "uniform", "-"),
  bit_not: info(1, "integral", "~"),
  abs: info(1, "uniform"),
  /** The magnitude of a signed integer as the unsigned one, which cannot overflow. */
  absu: info(1, "special"),
  /** A copy that floating-point reassociation may not cross. */
  paren: info(1, "uniform"),
  conj: info(1, "uniform"),
  realpart: info(1, "special"),
  imagpart: info(1, "special"),

  plus: info(2, "uniform", "+", true),
  minus: info(2, "uniform", "-"),
  mult: info(2, "uniform", "*", true),
  mult_highpart: info(2, "integral", "h*", true),
  widen_mult: info(2, "special", "w*", true),
  trunc_div: info(2, "uniform", "/"),
  ceil_div: info(2, "integral", "/[cl]"),
  floor_div: info(2, "integral", "/[fl]"),
  exact_div: info(2, "integral", "/[ex]"),
  trunc_mod: info(2, "integral", "%"),
  ceil_mod: info(2, "integral", "%[cl]"),
  floor_mod: info(2, "integral", "%[fl]"),
  /** Division of floats. */
  rdiv: info(2, "uniform", "/"),
  min: info(2, "uniform", undefined, true),
  max: info(2, "uniform", undefined, true),
  bit_and: info(2, "integral", "&", true),
  bit_ior: info(2, "integral", "|", true),
  bit_xor: info(2, "integral", "^", true),
  lshift: info(2, "shift", "<<"),
  rshift: info(2, "shift", ">>"),
  lrotate: info(2, "shift", "r<<"),
  rrotate: info(2, "shift", "r>>"),
  /** A pointer and a pointer-sized count of bytes, which is taken as signed. */
  pointer_plus: info(2, "special", "+"),
  /** The signed distance in bytes between two pointers. */
  pointer_diff: info(2, "special", "-"),
  complex: info(2, "special"),

  eq: info(2, "comparison", "==", true),
  ne: info(2, "comparison", "!=", true),
  lt: info(2, "comparison", "<"),
  le: info(2, "comparison", "<="),
  gt: info(2, "comparison", ">"),
  ge: info(2, "comparison", ">="),
  unordered: info(2, "comparison", "unord", true),
  ordered: info(2, "comparison", "ord", true),
  unlt: info(2, "comparison", "u<"),
  unle: info(2, "comparison", "u<="),
  ungt: info(2, "comparison", "u>"),
  unge: info(2, "comparison", "u>="),
  uneq: info(2, "comparison", "u==", true),
  ltgt: info(2, "comparison", "<>", true),

  /** `c ? a : b`, where `c` is an integer value and never a comparison in place. */
  cond: info(3, "special"),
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

export type Operator = keyof typeof table;

export const operators: Readonly<Record<Operator, OperatorInfo>> = table;

const names = new Set(Object.keys(table));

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

export type Comparison = keyof typeof comparisons;

const comparisonNames = new Set(Object.keys(comparisons));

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
