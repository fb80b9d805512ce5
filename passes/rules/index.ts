/**
 * The rule engine, as passes use it.
 *
 *     const simplifier = new Simplifier(fn, context, { valueize: (name) => lattice.get(name) });
 *     simplifier.toValue("plus", type, [a, b]);          // a constant or an existing name
 *     simplifier.decide("lt", a, b);                     // true, false or undefined
 *     foldStatement(fn, statement, context, simplifier); // rewrites it in place
 *
 *     const test = makeOperation("lt", types.bool, a, b);
 *     const result = simplifier.simplify(makeOperation("cond", type, test, a, b));
 *     if (result) simplifier.note(result), emitTerm(fn, result.term, { before: statement });
 */
export { defineRule, type RuleMatch, type RuleDefinition } from "./define.ts";
export { emitTerm, foldStatement, type Folded } from "./fold-statement.ts";
export { operationOf, type KnownValues } from "./function-host.ts";
export { parseRules, type ParseRulesOptions } from "./language/parse.ts";
export { type OperationCode, type Rule } from "./rule.ts";
export {
  Simplifier,
  type Simplified,
  type SimplifierContext,
  type SimplifierOptions,
} from "./simplifier.ts";
export { isValueTerm, makeOperation, type RuleOperation, type RuleTerm } from "./term.ts";
