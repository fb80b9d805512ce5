/**
 * The rule engine, as passes use it.
 *
 *     const simplifier = new Simplifier(fn, context, { valueize: (name) => lattice.get(name) });
 *     simplifier.toValue("plus", type, [a, b]);          // a constant or an existing name
 *     simplifier.decide("lt", a, b);                     // true, false or undefined
 *     foldStatement(fn, statement, context, simplifier); // rewrites it in place
 *
 *     const test = operation("lt", boolType, a, b);
 *     const result = simplifier.simplify(operation("cond", type, test, a, b));
 *     if (result) simplifier.note(result), emit(fn, result.term, { before: statement });
 */
export { defineRule, type Match, type RuleDefinition } from "./define.ts";
export { emit, foldStatement, type Folded } from "./fold-statement.ts";
export { operationOf, type KnownValues } from "./function-host.ts";
export { parseRules, type ParseRulesOptions } from "./language/parse.ts";
export { type Code, type Rule } from "./rule.ts";
export { Simplifier, type Simplified, type SimplifierOptions } from "./simplifier.ts";
export { isValueTerm, operation, type Operation, type Term } from "./term.ts";
