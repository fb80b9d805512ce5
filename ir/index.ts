/** The one door of `ir/`: all that `passes/` may import. */
export * from "./api.ts";

// The rest is for `passes/rules` and `passes/toolkit`. It is no part of `midend/pass`.
export { parsePrintfFormat, type PrintfDirective } from "./builtins/printf-format.ts";
export { liesInsideVariable } from "./analysis/legality.ts";
export { x86_64 } from "./core/layout.ts";
export { withOperands } from "./core/shapes.ts";
export { countBits, swapBytes, type BitCount } from "./semantics/bit-counts.ts";
export { concrete, type BitOperation, type Domain } from "./semantics/domain.ts";
export { integerOperation } from "./semantics/integer.ts";
export { InputError, UsageError } from "./support/diagnostic.ts";
export { didYouMean } from "./support/suggest.ts";
export { formatOperand, formatStatement } from "./text/dump/print/format.ts";
export { quote, Tokens, type TokenKind, type TokenList } from "./text/lexer.ts";
export { parseInteger } from "./text/literals.ts";
export { Source } from "./text/source.ts";
export { operatorFault } from "./verify/operator-types.ts";
