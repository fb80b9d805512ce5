/** The words that test and build values. */
import {
  constants,
  cTypes,
  float,
  integerOperation,
  invertComparison,
  isComparison,
  isOperator,
  operators,
  swapComparison,
  types,
} from "../../../ir/index.ts";
import type { Comparison, Operator, Type } from "../../../ir/index.ts";
import type { FloatTest, TreeCode } from "../host.ts";
import { typeFault } from "../typing.ts";
import {
  Inapplicable,
  WIDEST,
  type Datum,
  type Integer,
  type Machine,
  type Meaning,
  type CComparison,
  type Tree,
  type Words,
} from "./machine.ts";
import { isPowerOfTwo } from "./wide.ts";

type Argument<T, V> = Datum<T, V> | undefined;

const ofConstant =
  (test: <T, V, B>(m: Machine<T, V, B>, value: Integer<V>) => boolean): Meaning =>
  (m, datum) => {
    const value = m.constant(datum);
    return value !== undefined && test(m, value);
  };

const ofFloat =
  (...tests: FloatTest[]): Meaning =>
  (m, datum) =>
    tests.some((test) => m.host.floatIs(m.tree(datum), test));

const hasCode =
  (code: TreeCode): Meaning =>
  (m, datum) =>
    m.host.codeOf(m.tree(datum)) === code;

const isConstant = <T, V, B>(m: Machine<T, V, B>, datum: Argument<T, V>): boolean =>
  m.host.codeOf(m.tree(datum)).endsWith("_CST");

const isZero = ofConstant((m, value) => !m.truth(value));
const isOne = ofConstant(
  (m, value) => !(value.signed && value.bits === 1) && m.compare("==", value, 1),
);
const isAllOnes = ofConstant((m, value) => m.compare("==", value, -1));

/** Whether "true" has all bits set in a type, as it has in the lanes of a vector. */
const trueIsAllOnes = (type: Type): boolean => type.kind === "vector";

function nonzeroBits<T, V, B>(m: Machine<T, V, B>, datum: Argument<T, V>): Integer<V> {
  const shape = m.shape(m.type(datum));
  return m.constant(datum) ?? m.wide(m.host.nonzeroBits(m.tree(datum)), shape);
}

/** The words that can also stand in a pattern. */
export const predicateWords: Words = {
  "INTEGER_CST poly_int_tree_p/1": hasCode("INTEGER_CST"),
  "REAL_CST/1": hasCode("REAL_CST"),
  "VECTOR_CST/1": hasCode("VECTOR_CST"),
  "COMPLEX_CST/1": hasCode("COMPLEX_CST"),
  "ADDR_EXPR/1": hasCode("ADDR_EXPR"),
  "SSA_NAME/1": hasCode("SSA_NAME"),
  "CONSTANT_CLASS_P TREE_CONSTANT/1": isConstant,
  "integer_zerop/1": isZero,
  "integer_onep integer_each_onep/1": isOne,
  "integer_all_onesp integer_minus_onep/1": isAllOnes,
  "integer_truep/1": (m, a) => (trueIsAllOnes(m.type(a)) ? isAllOnes : isOne)(m, a),
  "integer_nonzerop tree_expr_nonzero_p/1": ofConstant((m, value) => m.truth(value)),
  "integer_pow2p/1": ofConstant(isPowerOfTwo),
  "uniform_integer_cst_p/1": (m, a) => {
    const value = m.constant(a);
    return value ? m.build(types.scalarOf(m.type(a)), value) : null;
  },
  "real_zerop/1": ofFloat(0, -0),
  "real_onep/1": ofFloat(1),
  "real_minus_onep/1": ofFloat(-1),
  "zerop initializer_zerop/1": (m, a) => m.truth(isZero(m, a)) || ofFloat(0, -0)(m, a),
  "truth_valued_p/1": (m, a) => {
    const type = m.type(a);
    return type.kind === "integer" && type.bits === 1;
  },
  "zero_one_valued_p/1": (m, a) => {
    const type = m.type(a);
    if (type.kind !== "integer" || type.bits === 1) return type.kind === "integer" && !type.signed;
    return m.compare("<=", nonzeroBits(m, a), 1, false);
  },
  "tree_expr_nonnegative_p/1": (m, a) => {
    const type = m.type(a);
    const scalar = types.scalarOf(type);
    if (type.kind === "float") return isConstant(m, a) && !m.host.floatIs(m.tree(a), "negative");
    if (scalar.kind !== "integer" || type.kind === "complex") return false;
    return !scalar.signed || m.compare(">=", nonzeroBits(m, a), 0, true);
  },
  "with_possible_nonzero_bits/1": (m, a) => types.isIntegerLike(m.type(a)),
  "single_use has_single_use/1": (m, a) => m.host.singleUse(m.tree(a)),
};

/** A small number as a constant of any arithmetic type. */
export function numberOfType<T, V, B>(m: Machine<T, V, B>, type: Type, value: number): Tree<T> {
  const scalar = types.scalarOf(type);
  if (scalar.kind !== "float" && type.kind !== "complex") return m.build(type, value);
  const lane = scalar.kind === "float" ? float(scalar, value) : undefined;
  const constant =
    type.kind === "vector"
      ? constants.composite(type, () => lane)
      : type.kind === "complex"
        ? value === 0 && constants.zeroOf(type)
        : lane;
  if (!constant) throw new Inapplicable("the only complex constant that can be built is zero");
  return { kind: "tree", tree: m.host.constant(constant) };
}

export function truthOfType<T, V, B>(m: Machine<T, V, B>, type: Type, value: boolean): Tree<T> {
  return m.build(type, value ? (trueIsAllOnes(type) ? -1 : 1) : 0);
}

/** `op (operands)` on constants, or NULL_TREE where that is undefined or cannot be folded. */
function fold<T, V, B>(
  m: Machine<T, V, B>,
  code: Argument<T, V>,
  type: Type,
  operands: readonly Argument<T, V>[],
): Tree<T> | null {
  const { host } = m;
  const op = operatorOf(code);
  if (!operands.every((operand) => isConstant(m, operand))) return null;
  const values = operands.map((operand) => m.constant(operand));
  const lane = types.scalarOf(type);
  const byLane =
    types.isIntegerLike(lane) && (!isComparison(op) || m.type(operands[0]).kind !== "vector");
  if (!byLane || !values.every((value) => value !== undefined)) {
    const trees = operands.map((operand) => m.tree(operand));
    const result = typeFault(host, op, type, trees) ? undefined : host.operation(op, type, trees);
    return result !== undefined && host.isLeaf(result) ? m.wrap(result) : null;
  }
  const { shifts } = operators[op];
  const typed = values.map((value, i) => {
    const own = types.scalarOf(m.type(operands[shifts ? i : 0]));
    if (!types.isIntegerLike(own)) throw new Inapplicable("an integer type is needed");
    return { type: own, value: m.cast(value, own, "wide").value };
  });
  const natural = op === "convert" || isComparison(op) ? lane : typed[0]!.type;
  const outcome = integerOperation(host.domain, op, natural, typed, OVERFLOW_IS_TOLD);
  if (!outcome) return null;
  let overflow = false;
  for (const { kind, when } of outcome.hazards) {
    if (!host.decide(when)) continue;
    if (!kind.endsWith("overflow")) return null;
    overflow = true;
  }
  return { ...m.build(type, m.wide(outcome.value, natural)), overflow };
}

const OVERFLOW_IS_TOLD = { wrapv: false, trapv: false, wrapvPointer: true };

function operatorOf(code: unknown): Operator {
  if (typeof code === "string" && isOperator(code)) return code;
  throw new Inapplicable("an operator, such as PLUS_EXPR, is needed");
}

function comparisonOf(code: unknown): Comparison {
  const op = operatorOf(code);
  if (isComparison(op)) return op;
  throw new Inapplicable("a comparison, such as LT_EXPR, is needed");
}

function treeCode(type: Type): string {
  if (type.kind !== "integer")
    return type.kind === "float" ? "REAL_TYPE" : `${type.kind.toUpperCase()}_TYPE`;
  return { plain: "INTEGER_TYPE", bool: "BOOLEAN_TYPE", enum: "ENUMERAL_TYPE" }[type.flavour];
}

/** Compares the numbers that two constants stand for, whatever their types. */
const byValue =
  (relation: CComparison): Meaning =>
  (m, a, b) => {
    const [x, y] = [m.integer(a), m.integer(b)];
    const roomy = { ...WIDEST, bits: Math.max(x.bits, y.bits) + 1 };
    return m.compare(relation, m.cast(x, roomy, "wide"), m.cast(y, roomy, "wide"));
  };

const compareValues: Meaning = (m, a, b) =>
  m.truth(byValue("==")(m, a, b)) ? 0 : m.truth(byValue("<")(m, a, b)) ? -1 : 1;

export const sameValue: Meaning = (m, a, b) =>
  m.host.codeOf(m.tree(a)) === "INTEGER_CST" && m.host.codeOf(m.tree(b)) === "INTEGER_CST"
    ? byValue("==")(m, a, b)
    : m.host.same(m.tree(a), m.tree(b));

export const treeWords: Words = {
  "TREE_CODE/1": (m, a) => (m.isTree(a) ? m.host.codeOf(a.tree) : treeCode(m.type(a))),
  "TREE_OVERFLOW TREE_OVERFLOW_P/1": (m, a) => m.isTree(a) && a.overflow === true,
  "TREE_SIDE_EFFECTS/1": () => false,
  "drop_tree_overflow/1": (m, a) => m.wrap(m.tree(a)),
  "operand_equal_p bitwise_equal_p/2-3": sameValue,
  "tree_int_cst_equal/2": (m, a, b) =>
    m.constant(a) !== undefined && m.constant(b) !== undefined && byValue("==")(m, a, b),
  "tree_int_cst_lt/2": byValue("<"),
  "tree_int_cst_le/2": byValue("<="),
  "tree_int_cst_compare compare_tree_int/2": compareValues,
  "may_negate_without_overflow_p/1": (m, a) =>
    m.integer(a).signed && !(isPowerOfTwo(m, a) && m.compare("<", a, 0)),
  "tree_int_cst_sgn/1": (m, a) => compareValues(m, a, 0),
  "tree_int_cst_sign_bit/1": (m, a) => m.compare("<", a, 0, true),
  "get_nonzero_bits tree_nonzero_bits/1": nonzeroBits,
  "expr_not_equal_to/2": (m, a, b) =>
    m.constant(a)
      ? m.compare("!=", a, b)
      : m.compare("!=", m.apply("and", nonzeroBits(m, a), b), b),
  "swap_tree_comparison/1": (_, code) => swapComparison(comparisonOf(code)),
  "invert_tree_comparison/2": (m, code, honorNans) => {
    const op = comparisonOf(code);
    const quiet = ["eq", "ne", "ordered", "unordered"].includes(op);
    const nans = m.truth(honorNans);
    return nans && m.host.semantics.trappingMath && !quiet
      ? "ERROR_MARK"
      : invertComparison(op, nans);
  },

  "build_zero_cst/1": (m, type) => numberOfType(m, m.type(type), 0),
  "build_one_cst build_each_one_cst/1": (m, type) => numberOfType(m, m.type(type), 1),
  "build_minus_one_cst/1": (m, type) => numberOfType(m, m.type(type), -1),
  "build_all_ones_cst/1": (m, type) => m.build(m.type(type), -1),
  "build_int_cst build_int_cstu build_int_cst_type wide_int_to_tree/2": (m, type, value) =>
    m.build(type === null ? cTypes(m.host.layout).int : m.type(type), value),
  "build_uniform_cst build_vector_from_val/2": (m, type, value) => m.build(m.type(type), value),
  "constant_boolean_node/2": (m, value, type) => truthOfType(m, m.type(type), m.truth(value)),
  "boolean_true_node/0": (m) => m.build(types.bool, 1),
  "boolean_false_node/0": (m) => m.build(types.bool, 0),
  "integer_zero_node/0": (m) => m.build(cTypes(m.host.layout).int, 0),
  "integer_one_node/0": (m) => m.build(cTypes(m.host.layout).int, 1),
  "size_int bitsize_int/1": (m, value) => m.build(cTypes(m.host.layout).sizetype, value),
  "fold_convert/2": (m, type, a) => fold(m, "convert", m.type(type), [a]),
  "const_unop fold_unary fold_build1/3": (m, code, type, a) => fold(m, code, m.type(type), [a]),
  "const_binop fold_binary fold_build2/4": (m, code, type, a, b) =>
    fold(m, code, m.type(type), [a, b]),
  "int_const_binop/3": (m, code, a, b) => fold(m, code, m.type(a), [a, b]),

  // A real number is its constant, so `TREE_REAL_CST` has nothing to take out.
  "TREE_REAL_CST TREE_REAL_CST_PTR/1": (m, a) => m.wrap(m.tree(a)),
  "REAL_VALUE_ISNAN real_isnan/1": ofFloat("nan"),
  "REAL_VALUE_ISINF real_isinf/1": ofFloat("infinite"),
  "REAL_VALUE_NEGATIVE real_isneg/1": ofFloat("negative"),
  "REAL_VALUE_MINUS_ZERO real_isnegzero/1": ofFloat(-0),
  "real_equal/2": (m, a, b) =>
    b === 0 ? ofFloat(0, -0)(m, a) : m.host.floatIs(m.tree(a), m.count(b)),
  "build_real/2": (m, type, value) =>
    m.isTree(value)
      ? fold(m, "convert", m.type(type), [value])
      : numberOfType(m, m.type(type), m.count(value)),
  "dconst0/0": () => 0,
  "dconst1/0": () => 1,
  "dconst2/0": () => 2,
  "dconstm1/0": () => -1,
  "dconsthalf/0": () => 0.5,
  "exact_inverse/2": (m, type, a) =>
    m.host.floatIs(m.tree(a), "invertible")
      ? fold(m, "rdiv", m.type(type), [numberOfType(m, m.type(type), 1), a])
      : null,
  "tree_expr_maybe_nan_p/1": (m, a) =>
    m.type(a).kind === "float" && isConstant(m, a)
      ? m.host.floatIs(m.tree(a), "nan")
      : types.scalarOf(m.type(a)).kind === "float" && !m.host.semantics.finiteMathOnly,
};
