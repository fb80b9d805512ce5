/** What rules see of a function: its values, and through them the statements that define them. */
import {
  bitLength,
  builtins,
  concrete,
  constants,
  float,
  floats,
  int,
  isInvariant,
  isValue,
  RoundingModes,
  sameOperand,
  sameType,
  types,
} from "../../ir/index.ts";
import type {
  Constant,
  DataLayout,
  Domain,
  FloatConstant,
  Func,
  IntConstant,
  IntegerLike,
  Semantics,
  SsaName,
  Statement,
  Type,
  Value,
} from "../../ir/index.ts";
import { predicateHolds } from "./apply.ts";
import type { View } from "./decision-tree.ts";
import type { Script } from "./define.ts";
import type { FloatTest, Host, TreeCode } from "./host.ts";
import { nonzeroBits } from "./nonzero-bits.ts";
import type { OperationCode } from "./rule.ts";
import { isInScope } from "./scope.ts";
import type { Settled } from "./settled.ts";
import {
  inCanonicalOrder,
  sameTerm,
  withTerms,
  type RuleOperation,
  type RuleTerm,
} from "./term.ts";
import { typeFault } from "./typing.ts";
import { Inapplicable } from "./vocabulary/machine.ts";

/** What a pass knows beyond the statements themselves. */
export interface KnownValues {
  /** A constant, invariant or other name to use in place of a name. */
  readonly valueize?: ((name: SsaName) => Value | undefined) | undefined;
  /** Whether patterns may look at the statement that defines a name. By default they may. */
  readonly follow?: ((name: SsaName) => boolean) | undefined;
  /** The bits of an integer that may be set. */
  readonly nonzeroBits?: ((name: SsaName) => bigint | undefined) | undefined;
}

/** An assignment or a call of a const builtin as an operation, if rules can compute with it. */
export function operationOf(fn: Func, statement: Statement): RuleOperation | undefined {
  if (statement.kind === "assign") {
    const { op: code, lhs, operands } = statement;
    return { kind: "operation", code, type: lhs.type, operands };
  }
  if (statement.kind !== "call" || statement.lhs?.kind !== "ssa") return undefined;
  const builtin = builtins.of(statement, fn.program);
  const { operands, lhs } = statement;
  if (builtin?.effects !== "const" || !operands.every(isValue)) return undefined;
  const code = builtin.name.startsWith(".") ? builtin.name : `__builtin_${builtin.name}`;
  const given = builtin.name === "bswap16" ? unpromoted(fn, operands[0]!, lhs.type) : operands;
  return given && { kind: "operation", code, type: lhs.type, operands: given };
}

/** Rules take an argument to have its parameter's type, so they get it as it was before promotion. */
function unpromoted(fn: Func, argument: Value, type: Type): [Value] | undefined {
  if (sameType(argument.type, type)) return [argument];
  if (argument.kind === "int" && type.kind === "integer") return [int(type, argument.value)];
  const definition = fn.definition(argument);
  if (definition?.kind !== "assign" || definition.op !== "convert") return undefined;
  const [narrow] = definition.operands;
  const isUsable = narrow?.kind === "ssa" && !fn.occursInAbnormalPhi(narrow);
  return isUsable && sameType(narrow.type, type) ? [narrow] : undefined;
}

/** As `operationOf`, and also for a condition. */
export function questionOf(fn: Func, statement: Statement): RuleOperation | undefined {
  if (statement.kind !== "cond") return operationOf(fn, statement);
  return { kind: "operation", code: statement.op, type: types.bool, operands: statement.operands };
}

/** Nothing is known of an unknown type, and an address that varies cannot be an operand. */
export function isComputable({ type, operands }: RuleOperation): boolean {
  if (type.kind === "unknown") return false;
  for (const operand of operands) {
    if (operand.type.kind === "unknown" || operand.kind === "literal") return false;
    if (operand.kind === "address" && !isInvariant(operand)) return false;
  }
  return true;
}

const isAllOnes = ({ type, value }: IntConstant): boolean =>
  value === (type.signed ? -1n : types.maximumOf(type));

/** What the vocabulary says of integer constants, for the predicates that most statements meet. */
const COMMON_PREDICATES = new Map<string, (constant: IntConstant) => boolean>([
  ["INTEGER_CST", () => true],
  ["CONSTANT_CLASS_P", () => true],
  ["uniform_integer_cst_p", () => true],
  ["integer_zerop", ({ value }) => value === 0n],
  ["integer_onep", ({ value }) => value === 1n],
  ["integer_all_onesp", isAllOnes],
  ["integer_minus_onep", isAllOnes],
  ["real_zerop", () => false],
  ["real_onep", () => false],
  ["real_minus_onep", () => false],
]);

export class FunctionHost implements Host<RuleTerm, bigint, boolean>, View {
  readonly domain: Domain<bigint, boolean> = concrete;
  readonly semantics: Semantics;
  readonly layout: DataLayout;
  readonly optimizeSize: boolean;
  /** Takes note of what is read of the function. */
  record: Settled | undefined = undefined;
  readonly #fn: Func;
  readonly #known: KnownValues;
  readonly #simplify: (operation: RuleOperation) => RuleTerm | undefined;
  readonly #abnormal: (boolean | undefined)[] = [];
  #rounding: RoundingModes | undefined;
  /** One rule after another asks about the same operand. */
  #lastBits: { readonly term: RuleTerm; readonly bits: bigint } | undefined;

  constructor(
    fn: Func,
    optimizeSize: boolean,
    known: KnownValues,
    simplify: (operation: RuleOperation) => RuleTerm | undefined,
  ) {
    this.semantics = fn.semantics;
    this.layout = fn.layout;
    this.optimizeSize = optimizeSize;
    this.#fn = fn;
    this.#known = known;
    this.#simplify = simplify;
  }

  /** Whether a name occurs in an abnormal phi, and so may get no new use. */
  isAbnormal(term: RuleTerm): boolean {
    if (!this.#fn.mayHaveAbnormalEdge || term.kind !== "ssa") return false;
    return (this.#abnormal[term.version] ??= this.#fn.occursInAbnormalPhi(term));
  }

  /** An operation with the pass's values for its names. */
  valueized(operation: RuleOperation): RuleOperation {
    const { valueize } = this.#known;
    if (!valueize) return operation;
    let operands: RuleTerm[] | undefined;
    for (let i = 0; i < operation.operands.length; i++) {
      const operand = operation.operands[i]!;
      const value = operand.kind === "ssa" ? valueize(operand) : undefined;
      if (value && value !== operand && sameType(value.type, operand.type))
        (operands ??= operation.operands.slice())[i] = value;
    }
    return operands ? withTerms(operation, operands) : operation;
  }

  definition(term: RuleTerm): RuleOperation | undefined {
    if (term.kind === "operation")
      return isInScope(term.code, term.type, term.operands) ? term : undefined;
    if (term.kind !== "ssa") return undefined;
    const statement = this.#fn.definition(term);
    this.record?.noteDefinition(term, statement);
    const written = statement && operationOf(this.#fn, statement);
    if (!written || this.#known.follow?.(term) === false) return undefined;
    // A rule would compute it anew where its result is used, perhaps in another rounding mode.
    if ((this.#rounding ??= new RoundingModes(this.#fn)).pins(statement)) return undefined;
    const operation = this.valueized(written);
    if (!isComputable(operation) || !isInScope(operation.code, operation.type, operation.operands))
      return undefined;
    for (const operand of operation.operands) if (this.isAbnormal(operand)) return undefined;
    return inCanonicalOrder(operation);
  }

  numberOf(term: RuleTerm): bigint | undefined {
    const scalar = scalarConstant(term);
    return scalar?.kind === "int" ? scalar.value : undefined;
  }

  holds(predicate: string, term: RuleTerm): boolean {
    const test = COMMON_PREDICATES.get(predicate);
    if (test && term.kind !== "composite" && term.kind !== "float")
      return term.kind === "int" && test(term);
    return predicateHolds(this, predicate, term);
  }

  decide(condition: boolean): boolean {
    return condition;
  }

  known(value: bigint): bigint {
    return value;
  }

  typeOf(term: RuleTerm): Type {
    return term.type;
  }

  codeOf(term: RuleTerm): TreeCode {
    if (term.kind === "composite")
      return term.type.kind === "vector" ? "VECTOR_CST" : "COMPLEX_CST";
    if (term.kind === "int") return "INTEGER_CST";
    return term.kind === "float" ? "REAL_CST" : term.kind === "address" ? "ADDR_EXPR" : "SSA_NAME";
  }

  integerOf(term: RuleTerm): bigint | undefined {
    const scalar = scalarConstant(term);
    return scalar?.kind === "int" ? BigInt.asUintN(scalar.type.bits, scalar.value) : undefined;
  }

  floatIs(term: RuleTerm, test: FloatTest): boolean {
    const scalar = scalarConstant(term);
    return scalar?.kind === "float" && passesFloatTest(scalar, test);
  }

  bitsOfName(name: SsaName): bigint | undefined {
    return this.#known.nonzeroBits?.(name);
  }

  nonzeroBits(term: RuleTerm): bigint {
    if (this.#lastBits?.term !== term) this.#lastBits = { term, bits: nonzeroBits(this, term) };
    return this.#lastBits.bits;
  }

  /** Drops what was remembered, since the function or the pass's values may have changed. */
  forget(): void {
    this.#lastBits = undefined;
  }

  same(a: RuleTerm, b: RuleTerm): boolean {
    return sameTerm(a, b);
  }

  singleUse(term: RuleTerm): boolean {
    if (term.kind !== "ssa") return true;
    const isSingle = this.#fn.useCount(term) <= 1;
    this.record?.noteSingleUse(term, isSingle);
    return isSingle;
  }

  integer(type: Type, value: bigint): RuleTerm {
    if (type.kind !== "vector") return int(type as IntegerLike, value);
    const lane = int(type.element as IntegerLike, value);
    return constants.composite(type, () => lane)!;
  }

  constant(constant: Constant): RuleTerm {
    return constant;
  }

  operation(code: OperationCode, type: Type, operands: readonly RuleTerm[]): RuleTerm | undefined {
    return this.#simplify({ kind: "operation", code, type, operands });
  }

  isLeaf(term: RuleTerm): boolean {
    return term.kind !== "operation";
  }

  script(
    run: Script,
    type: Type,
    capture: (name: string) => RuleTerm | undefined,
  ): RuleTerm | boolean {
    const { semantics, layout } = this;
    const result = run({
      type,
      semantics,
      layout,
      capture: (name) => capture(String(name).replace(/^@/, ""))!,
    });
    return typeof result === "object" ? (this.#rebuild(result) ?? false) : result === true;
  }

  /** Checks and simplifies the operations that a script made. */
  #rebuild(term: RuleTerm): RuleTerm | undefined {
    if (term.kind !== "operation") return term;
    const operands = term.operands.map((operand) => this.#rebuild(operand));
    if (!operands.every((operand) => operand !== undefined)) return undefined;
    const fault = typeFault(this, term.code, term.type, operands);
    if (fault) throw new Inapplicable(fault);
    return this.operation(term.code, term.type, operands);
  }
}

/** A scalar constant, or the one that each lane of a vector holds. */
function scalarConstant(term: RuleTerm): IntConstant | FloatConstant | undefined {
  if (term.kind === "int" || term.kind === "float") return term;
  if (term.kind !== "composite" || term.type.kind !== "vector") return undefined;
  const [first] = term.elements;
  return term.elements.every((each) => sameOperand(each, first)) ? first : undefined;
}

export function passesFloatTest({ type, bits }: FloatConstant, test: FloatTest): boolean {
  if (typeof test === "number") return bits === float(type, test).bits;
  const number = floats.decode(type.format, bits);
  if (test === "negative") return number.negative;
  if (test !== "invertible") return number.kind === test;
  if (number.kind !== "finite" || number.significand === 0n) return false;
  const { significand, exponent } = number;
  const largest = 2 ** (floats.formats[type.format].exponentBits - 1) - 2;
  const power = bitLength(significand) - 1 + exponent;
  return (significand & (significand - 1n)) === 0n && Math.abs(power) <= largest;
}
