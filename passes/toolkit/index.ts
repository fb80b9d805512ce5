/** What several passes use. All of it is in `midend/pass`, so each name is a promise for good. */

// Copying blocks and loops.
export { BlockCopier, copyStatement, whyNotCopyable } from "./copy-blocks.ts";
export type { RegionCopy, Renaming } from "./copy-blocks.ts";
export {
  peelLoop,
  preheaderOf,
  versionLoop,
  whyLoopNotCopyable,
  type LoopVersions,
} from "./loops/copy-loops.ts";

// The size of code.
export { sizeWeights, statementSize, type SizeWeights } from "./costs.ts";

// Moving code out of loops.
export { hasNormalEntries, LoopNests, StatementsByLoop } from "./loops/nest.ts";
export {
  countedLoop,
  finalValueOf,
  isPlainCount,
  namesLeftBehind,
  SumBuilder,
} from "./loops/closed-forms.ts";
export type { CountedLoop, FinalValue } from "./loops/closed-forms.ts";

// Propagating values.
export { propagateSparsely, type Lattice } from "./sparse-propagation.ts";
export { Substitution } from "./substitution.ts";
export { constantOfRange, applyRangesAtExit } from "./range-constants.ts";

// Value numbering.
export {
  eliminateRedundancies,
  numberingParameters,
  aliasWalkLimit,
} from "./numbering/elimination.ts";
export { ExpressionKeys, typeKey } from "./numbering/keys.ts";
export { MemoryValues } from "./numbering/memory-values.ts";
export type { KnownContents, MemoryLookup, MemoryMoment } from "./numbering/memory-values.ts";
export type { Recipe } from "./numbering/stored-values.ts";
export { keepReenteredStorage } from "./scopes.ts";
export { ValueTable } from "./numbering/value-table.ts";

// Jump threading.
export { threadingParameters, threadJumps, type ThreadingEffort } from "./threading/index.ts";

// Strings.
export { builtinCalls, type BuiltinCall } from "./strings/calls.ts";
export { measureFormat, totalOf, type Directive, type Output } from "./strings/format.ts";
export { stringLengths } from "./strings/lengths.ts";
export type { Contents, Length, StringLengths, StringPosition } from "./strings/lengths.ts";
export { libraryCall, type LibraryCall } from "./strings/library.ts";
