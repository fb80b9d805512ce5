/** Runs the C++ of a rule. Nothing here is ever handed to JavaScript as code. */
import { sameType, type BitOperation, type Type } from "../../ir/index.ts";
import type { Host } from "./host.ts";
import type { Bindings, CExpression, CStatement, CType } from "./rule.ts";
import { vocabulary } from "./vocabulary/index.ts";
import { Inapplicable, INT, Machine, type Datum, type CComparison } from "./vocabulary/machine.ts";

const ARITHMETIC: Readonly<Record<string, BitOperation>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "&": "and",
  "|": "or",
  "^": "xor",
};

/** The captures and variables of one attempt to apply a rule. */
export class Frame<T, V, B> extends Machine<T, V, B> {
  readonly bindings: Bindings;
  readonly #captured: (name: string) => T | undefined;
  #variables: Map<string, Datum<T, V>> | undefined;
  /** The call or variable that was evaluated last, to blame if the evaluation ends there. */
  latest: CExpression | undefined;

  constructor(
    host: Host<T, V, B>,
    type: Type,
    bindings: Bindings,
    captured: (name: string) => T | undefined,
  ) {
    super(host, type);
    this.bindings = bindings;
    this.#captured = captured;
  }

  capture(name: string): T {
    const tree = this.#captured(name);
    return tree ?? this.tree(this.#variables?.get(`@${name}`));
  }

  set(name: string, value: Datum<T, V>): Datum<T, V> {
    (this.#variables ??= new Map()).set(name, value);
    return value;
  }

  /** The value of the last statement. */
  execute(statements: readonly CStatement[]): Datum<T, V> {
    let last: Datum<T, V> = null;
    for (const statement of statements) {
      if (statement.kind === "expression") last = this.evaluate(statement.expression);
      else this.execute(this.holds(statement.condition) ? statement.whenTrue : statement.whenFalse);
    }
    return last;
  }

  holds(condition: CExpression): boolean {
    return this.truth(this.evaluate(condition));
  }

  evaluate(expression: CExpression): Datum<T, V> {
    switch (expression.kind) {
      case "number": {
        const { value, type } = expression;
        return type.signed && type.bits === 32
          ? Number(value)
          : this.literal(value, type, "number");
      }
      case "code":
        return expression.code;
      case "capture":
        return { kind: "tree", tree: this.capture(expression.name) };
      case "variable": {
        const value = this.bindings.get(expression.name) ?? this.#variables?.get(expression.name);
        if (value !== undefined) return value;
        this.latest = expression;
        throw new Inapplicable("it has no value yet");
      }
      case "reference":
        return { kind: "reference", set: (value) => this.set(expression.name, value) };
      case "call": {
        const operands = expression.operands.map((operand) => this.evaluate(operand));
        this.latest = expression;
        return vocabulary.get(expression.name)!.run(this, ...operands);
      }
      case "cast":
        return this.#convert(this.evaluate(expression.operand), expression.type);
      case "unary": {
        const operand = this.evaluate(expression.operand);
        if (expression.op === "!") return !this.truth(operand);
        return expression.op === "~"
          ? this.#binary("^", operand, -1)
          : this.#binary(expression.op, 0, operand);
      }
      case "binary": {
        const { op, left, right } = expression;
        if (op === "&&") return this.holds(left) && this.holds(right);
        if (op === "||") return this.holds(left) || this.holds(right);
        const [a, b] = [this.evaluate(left), this.evaluate(right)];
        this.latest = expression;
        return op === "," ? b : this.#binary(op, a, b);
      }
      case "conditional": {
        const { condition, whenTrue, whenFalse } = expression;
        return this.evaluate(this.holds(condition) ? whenTrue : whenFalse);
      }
      case "assign":
        return this.set(expression.name, this.evaluate(expression.value));
    }
  }

  #convert(value: Datum<T, V>, type: CType): Datum<T, V> {
    if (type === "other") return value;
    if (type === "bool") return this.truth(value);
    if (typeof value === "number" && type.signed && type.bits === INT.bits) return value;
    return this.cast(this.integer(value), type, "number");
  }

  #binary(op: string, a: Datum<T, V>, b: Datum<T, V>): Datum<T, V> {
    if (isPlain(a) && isPlain(b)) {
      const result = onPlainNumbers(op, Number(a), Number(b));
      if (result !== undefined) return result;
    }
    if ((op === "==" || op === "!=") && !(this.#isInteger(a) || this.#isInteger(b)))
      return this.#identical(a, b) === (op === "==");
    const arithmetic = ARITHMETIC[op];
    if (arithmetic) return this.apply(arithmetic, a, b);
    if (op === "<<" || op === ">>") {
      const [promoted] = this.unify(a, a);
      return this.shift(op === "<<" ? "shl" : promoted.signed ? "ashr" : "lshr", promoted, b);
    }
    if (op !== "/" && op !== "%") return this.compare(op as CComparison, a, b);
    const sign = this.unify(a, b)[0].signed ? "s" : "u";
    return this.apply(`${sign}${op === "/" ? "div" : "rem"}`, a, b);
  }

  #isInteger(datum: Datum<T, V>): boolean {
    return typeof datum === "object" && (datum?.kind === "number" || datum?.kind === "wide");
  }

  /** `==` on codes, trees and types. */
  #identical(a: Datum<T, V>, b: Datum<T, V>): boolean {
    if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
    if (this.isTree(a) || this.isTree(b))
      return this.isTree(a) && this.isTree(b) && this.host.same(a.tree, b.tree);
    return sameType(this.type(a), this.type(b));
  }
}

function isPlain(datum: unknown): datum is number | boolean {
  return typeof datum === "number" || typeof datum === "boolean";
}

/** Precisions and flags are known to every host, so they need no domain. */
function onPlainNumbers(op: string, a: number, b: number): number | boolean | undefined {
  switch (op) {
    case "==":
      return a === b;
    case "!=":
      return a !== b;
    case "<":
      return a < b;
    case "<=":
      return a <= b;
    case ">":
      return a > b;
    case ">=":
      return a >= b;
    case "+":
      return (a + b) | 0;
    case "-":
      return (a - b) | 0;
    case "*":
      return Math.imul(a, b);
    default:
      return undefined;
  }
}
