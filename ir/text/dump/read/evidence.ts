/** The types of terms as far as declarations tell them, and what each statement proves. */
import { cTypes } from "../../../core/layout.ts";
import { operators } from "../../../core/operators.ts";
import { boolType, scalarOf, type Type } from "../../../core/types.ts";
import { isTypedef, standIn, subjectOf } from "./inference.ts";
import type { Scope } from "./scope.ts";
import { statementsOf, type Operation, type StatementSyntax, type TermSyntax } from "./syntax.ts";

/** Before inference. Nothing for a constant, and for memory whose type only its use can tell. */
export function declaredType(scope: Scope, term: TermSyntax): Type | undefined {
  const { types, layout } = scope.shared;
  switch (term.kind) {
    case "name": {
      const binding = scope.lookUp(term);
      if (binding?.kind === "ssa" || binding?.kind === "local") return binding.type;
      if (binding?.kind !== "global") return undefined;
      const declared = scope.shared.typeOf(binding.variable);
      return declared.scope === "" || declared.scope === scope.name ? declared.type : undefined;
    }
    case "number":
      return term.type ?? (term.form === "pointer" ? cTypes(layout).voidPointer : undefined);
    case "address":
      return cTypes(layout).voidPointer;
    case "list":
    case "mem":
    case "operation":
      return term.type;
    case "dereference": {
      const binding = term.pointer.kind === "name" ? scope.lookUp(term.pointer) : undefined;
      return binding?.kind === "ssa" ? binding.target : undefined;
    }
    case "field": {
      const { base } = term;
      const implied = base.kind === "mem" && base.aliasType?.kind === "pointer";
      const record = declaredType(scope, base) ?? (implied ? base.aliasType.target : undefined);
      const name = record && types.aggregateName(scope.name, record);
      return name === undefined ? undefined : standIn(`${name}.${term.name}`);
    }
    case "index": {
      const array = declaredType(scope, term.base);
      if (array?.kind === "array" || array?.kind === "vector") return array.element;
      const name = array && subjectOf(array);
      return name === undefined ? undefined : standIn(`${name}[]`);
    }
    case "string":
      return undefined;
  }
}

/** Tells the type inference, and the shared symbols, what a function's statements show. */
export function gatherEvidence(scope: Scope): void {
  const gatherer = new Gatherer(scope);
  for (const statement of statementsOf(scope.syntax)) gatherer.statement(statement);
}

class Gatherer {
  readonly #scope: Scope;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  #typeOf(term: TermSyntax | undefined): Type | undefined {
    return term && declaredType(this.#scope, term);
  }

  #same(...types: (Type | undefined)[]): void {
    const { shared, name } = this.#scope;
    const [first, ...rest] = types.filter((type) => type !== undefined);
    for (const type of rest) shared.types.equate(name, first, type);
  }

  statement(statement: StatementSyntax): void {
    switch (statement.kind) {
      case "assign": {
        const { lhs, rhs } = statement;
        if (statement.volatile) this.#noteVolatile(lhs, rhs);
        this.#notePointer(lhs);
        this.#notePointer(rhs);
        if (rhs.kind === "operation") this.#operation(this.#typeOf(lhs), rhs);
        return this.#same(this.#typeOf(lhs), this.#typeOf(rhs));
      }
      case "phi": {
        const type = this.#typeOf(statement.lhs);
        return statement.operands.forEach(({ value }) => this.#same(type, this.#typeOf(value)));
      }
      case "cond":
        return this.#same(...statement.operands.map((operand) => this.#typeOf(operand)));
      case "return":
        return this.#same(this.#scope.result, this.#typeOf(statement.value));
      case "call": {
        const { callee, lhs, operands } = statement;
        const binding = callee.kind === "name" ? this.#scope.lookUp(callee) : undefined;
        if (binding?.kind !== "function") return;
        const called = this.#scope.shared.functions.get(binding.name)!;
        const type = this.#typeOf(lhs);
        called.isCalled = true;
        called.arguments = Math.max(called.arguments, operands.length);
        called.result ??= type && { scope: this.#scope.name, type };
        return;
      }
      default:
        return;
    }
  }

  #operation(result: Type | undefined, { op, operands }: Operation): void {
    const [first, second, third] = operands.map((operand) => this.#typeOf(operand));
    const isArithmetic = (type: Type | undefined): boolean =>
      !!type && (isTypedef(type) || (type.kind !== "unknown" && type.kind !== "pointer"));
    if (op === "plus") {
      this.#same(result, first);
      if (isArithmetic(result) || isArithmetic(first)) this.#same(result, first, second);
      else if (result?.kind === "pointer" || first?.kind === "pointer") {
        this.#same(second, cTypes(this.#scope.shared.layout).sizetype);
      }
    } else if (op === "minus") {
      this.#same(first, second, isArithmetic(first) || isArithmetic(second) ? result : undefined);
    } else if (op === "cond" || op === "vec_cond") this.#same(result, second, third);
    else if (op === "vec_perm") this.#same(first, second);
    else if (op === "bit_insert") this.#same(result, first);
    else if (op === "realpart" || op === "imagpart") {
      if (first?.kind === "complex") this.#same(result, scalarOf(first));
    } else {
      const { shape } = operators[op];
      if (shape === "uniform" || shape === "integral") this.#same(result, first, second);
      else if (shape === "shift") this.#same(result, first);
      else if (shape === "comparison") {
        this.#same(first, second);
        // Since C23 it is GCC's own name for `_Bool`. Before, it could be anyone's typedef.
        if (result?.kind === "unknown" && result.name === "bool") this.#same(result, boolType);
      }
    }
  }

  #notePointer(term: TermSyntax): void {
    while (term.kind === "field" || term.kind === "index") term = term.base;
    if (term.kind !== "dereference" && term.kind !== "mem") return;
    this.#same(this.#typeOf(term.pointer), cTypes(this.#scope.shared.layout).voidPointer);
  }

  /** `={v}` does not say which side is volatile, so a variable on either side is taken to be. */
  #noteVolatile(...sides: TermSyntax[]): void {
    for (const side of sides) {
      const binding = side.kind === "name" ? this.#scope.lookUp(side) : undefined;
      if (binding?.kind === "global") binding.variable.volatile = true;
    }
  }
}
