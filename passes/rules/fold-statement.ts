/** Puts what the simplifier finds into a function. */
import {
  printable,
  accessesVolatile,
  Builder,
  builtins,
  constants,
  cTypes,
  int,
  isComparison,
  isOperator,
  make,
  places,
  sameOperands,
  types,
} from "../../ir/index.ts";
import type { Cond, Draft, Func, Position, SsaName, Statement, Value } from "../../ir/index.ts";
import type { PassContext } from "../pass.ts";
import { plainAddress } from "./addresses.ts";
import type { Rule } from "./rule.ts";
import { Simplifier, type Simplified } from "./simplifier.ts";
import { isValueTerm, makeOperation, type RuleOperation, type RuleTerm } from "./term.ts";
import { findNearMisses } from "./why.ts";

/** What `foldStatement` made of a statement. */
export interface Folded {
  /** The statement as it is afterwards. One whose value is known is a copy of that value. */
  readonly statement: Statement;
  /** The statements that were put before it. */
  readonly added: readonly Statement[];
  readonly rules: readonly Rule[];
}

/**
 * Rewrites an assignment, a condition, a call of a const builtin or a load of constant data in its
 * place, if it gets simpler. It asks `context.allow`, and writes the dump. The CFG stays as it is.
 * Give it one simplifier for all the statements of a function.
 */
export function foldStatement(
  fn: Func,
  written: Statement,
  context: PassContext,
  simplifier: Simplifier = new Simplifier(fn, context),
): Folded | undefined {
  const statement = fn.current(written);
  const result = statement && simplifyStatement(fn, statement, context, simplifier);
  if (!statement || !result || !context.allow(statement)) return undefined;
  simplifier.note(result, statement);
  const emitter = new Emitter(fn, { before: statement });
  const draft =
    statement.kind === "cond"
      ? emitter.condition(result.term)
      : emitter.definition(statement.lhs as SsaName, result.term);
  const replacement = fn.replace(statement, draft);
  for (const each of emitter.added) context.dump.detail`gimple_simplified to ${each}`;
  context.dump.detail`gimple_simplified to ${replacement}`;
  return { statement: replacement, added: emitter.added, rules: result.rules };
}

/** Adds the statements that a term needs, and gives its value. */
export function emitTerm(fn: Func, term: RuleTerm, position: Position): Value {
  return new Emitter(fn, position).value(term);
}

function simplifyStatement(
  fn: Func,
  statement: Statement,
  { options }: PassContext,
  simplifier: Simplifier,
): Simplified | undefined {
  if (statement.kind === "load") {
    const term = accessesVolatile(statement)
      ? undefined
      : constants.read(fn.program, statement.operands[0]);
    return term && { term, rules: [] };
  }
  if (statement.kind === "assign" && statement.op === "copy") {
    const source = statement.operands[0]!;
    const term = source.kind === "address" ? plainAddress(source) : undefined;
    return term && !simplifier.host.isAbnormal(term) ? { term, rules: [] } : undefined;
  }
  const result = simplifier.simplifyStatement(statement);
  if (options.inquiry) findNearMisses(simplifier, options.inquiry, statement, result);
  if (!result || statement.kind !== "cond") return result;
  const term = asComparison(fn, result.term);
  const { op, operands } = statement;
  const unchanged =
    term.code === op && term.operands.every(isValueTerm) && sameOperands(term.operands, operands);
  return unchanged ? undefined : { ...result, term };
}

/** A truth value in the form that a condition has. */
function asComparison(fn: Func, term: RuleTerm): RuleOperation {
  if (term.kind === "int") {
    const type = cTypes(fn.layout).int;
    return makeOperation("ne", types.bool, int(type, term.value), int(type, 0));
  }
  if (term.kind === "operation" && isOperator(term.code) && isComparison(term.code)) return term;
  const negated = term.kind === "operation" && term.code === "bit_not";
  return makeOperation(
    negated ? "eq" : "ne",
    types.bool,
    negated ? term.operands[0]! : term,
    int(types.bool, 0),
  );
}

class Emitter {
  readonly added: Statement[] = [];
  readonly #fn: Func;
  readonly #builder: Builder;
  readonly #names = new Map<RuleOperation, SsaName>();

  constructor(fn: Func, position: Position) {
    this.#fn = fn;
    this.#builder = new Builder(fn, position);
  }

  value(term: RuleTerm): Value {
    if (term.kind !== "operation") return term;
    let name = this.#names.get(term);
    if (!name) {
      // Operands first, so that versions rise in the order of the statements.
      const operands = term.operands.map((operand) => this.value(operand));
      name = this.#fn.newName(types.unqualified(term.type));
      this.added.push(this.#builder.add(this.definition(name, { ...term, operands })));
      this.#names.set(term, name);
    }
    return name;
  }

  definition(lhs: SsaName, term: RuleTerm): Draft {
    if (term.kind !== "operation") return make.copy(lhs, term);
    const { code } = term;
    const operands = term.operands.map((operand) => this.value(operand));
    if (isOperator(code)) return { kind: "assign", op: code, lhs, operands };
    const { layout } = this.#fn;
    if (builtins.declaration(code, layout))
      return make.call(lhs, builtins.callee(code, layout), ...operands);
    const given = operands.map((operand) => operand.type);
    const symbol = printable({
      kind: "function",
      name: code,
      type: types.function(term.type, given),
    });
    return make.call(lhs, places.addressOf(symbol, layout), ...operands);
  }

  /** The term is a comparison. */
  condition(term: RuleTerm): Draft {
    const { code, operands } = term as RuleOperation;
    return make.cond(code as Cond["op"], this.value(operands[0]!), this.value(operands[1]!));
  }
}
