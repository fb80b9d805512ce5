/** What `midend/pass` has from `ir/`. Each name is a promise for good. */

// Functions, blocks and edges.
export type { Block, Edge, EdgeDetails } from "./function/block.ts";
export type { Body, Placed, Use } from "./function/body.ts";
export type { Func, PhiArguments } from "./function/func.ts";
export type { Cfg } from "./function/graph.ts";
export { caseEdge, samePhiArguments } from "./function/edges.ts";

// Statements.
export { Builder, type Position } from "./function/builder.ts";
export { make } from "./core/make.ts";
export { calleeName, hasSize, isTerminator } from "./core/statements.ts";
export type {
  Asm,
  Assign,
  Call,
  Clobber,
  ComputedGoto,
  Cond,
  DebugBind,
  Draft,
  Load,
  Opaque,
  Phi,
  Predict,
  Return,
  Statement,
  StatementId,
  Store,
  Switch,
  Terminator,
} from "./core/statements.ts";
export {
  invertComparison,
  isComparison,
  isOperator,
  operators,
  swapComparison,
} from "./core/operators.ts";
export type {
  Comparison,
  Operator,
  OperatorInfo,
  OperatorTraits,
  Shape,
} from "./core/operators.ts";
export type { Location } from "./core/location.ts";
export type { Diagnostic, Note, Report } from "./support/diagnostic.ts";

// Values and places.
export { constants, floats, places } from "./groups.ts";
export { printable } from "./core/printable.ts";
export { int, isConstant, isPlace, isValue } from "./core/values.ts";
export { bitLength } from "./support/bits.ts";
export { float, type DecodedFloat, type FormatInfo } from "./core/float.ts";
export {
  forEachDefinition,
  forEachOperand,
  forEachUse,
  mapOperand,
  mapOperands,
  mapUses,
  sameOperand,
  sameOperands,
  walkOperand,
  type Rewrite,
} from "./core/operands.ts";
export type { Extent } from "./core/places.ts";
export type {
  Address,
  BitRangeRef,
  ComplexPartRef,
  Component,
  CompositeConstant,
  Constant,
  Expression,
  FieldRef,
  FloatConstant,
  FunctionSymbol,
  Global,
  IndexRef,
  IntConstant,
  LabelSymbol,
  Literal,
  Local,
  MemoryRef,
  NamedPlace,
  Operand,
  Place,
  RootPlace,
  SsaName,
  StringLiteral,
  TargetMemoryRef,
  Value,
  ViewRef,
  Zero,
} from "./core/values.ts";

// Types.
export { types } from "./groups.ts";
export {
  cTypes,
  type CTypes,
  type DataLayout,
  type IntegerName,
  type Member,
} from "./core/layout.ts";
export { sameType } from "./core/types.ts";
export { formatType } from "./text/dump/print/format.ts";
export type {
  ArrayType,
  ComplexType,
  Field,
  FloatFormat,
  FloatType,
  FunctionType,
  IntegerLike,
  IntegerType,
  PointerType,
  Qualifiers,
  RecordDefinition,
  RecordType,
  Type,
  UnknownType,
  VectorType,
  VoidType,
} from "./core/types.ts";

// Calls and legality.
export { builtins, tailPosition } from "./groups.ts";
export type {
  Builtin,
  BuiltinAccess,
  BuiltinAllocation,
  BuiltinFacts,
  BuiltinFormat,
  BuiltinName,
  BuiltinSignature,
  BuiltinType,
  Fortification,
} from "./builtins/index.ts";
export { promisedAccesses, type AccessMode, type PromisedAccess } from "./analysis/promises.ts";
export {
  accessesVolatile,
  callEffects,
  hasSideEffects,
  isSpeculatable,
  mayStop,
  type CallEffects,
  type MemoryReach,
} from "./analysis/effects.ts";
export { RoundingModes } from "./analysis/rounding.ts";
export { isLoopInvariant, mayBeUninitialized, mayTrap } from "./analysis/legality.ts";
export { isInvariant } from "./core/places.ts";
export { overflowUndefined, overflowWraps, type OverflowFlags } from "./semantics/integer.ts";

// Computing with constants.
export { evaluate, evaluateCondition, type EvaluationContext } from "./semantics/evaluate.ts";
export { knownEdge } from "./analysis/known-edge.ts";
export { evaluateCall } from "./semantics/constant-calls.ts";

// The whole program.
export { ENTRY, hasAttribute, SPECULATES_SHIFTS } from "./core/program.ts";
export type {
  Attribute,
  BlockData,
  BlockId,
  CaseRange,
  DiagnosticPragma,
  EdgeData,
  EdgeKind,
  FunctionDeclaration,
  FunctionDefinition,
  FunctionHeader,
  Initializer,
  InitializerList,
  Label,
  Program,
  Semantics,
  Variable,
} from "./core/program.ts";
export { reachableSymbols } from "./core/references.ts";
export { symbolsOf, type Symbols } from "./core/symbols.ts";
export { whyNotClonable } from "./transform/clone.ts";
export { inspect } from "./function/snapshot.ts";
export { callGraph, rootSymbols, type CallGraph } from "./analysis/call-graph.ts";

// Cleaning up and SSA form.
export { cleanUp } from "./transform/cleanup.ts";
export { promoteLocals } from "./transform/ssa/promote.ts";
export { replaceLocal } from "./transform/ssa/replace-local.ts";
export { repairSsa } from "./transform/ssa/repair.ts";

// Analyses of the CFG.
export { defineAnalysis, type AnalysisDependency } from "./analysis/analysis.ts";
export { tables } from "./groups.ts";
export { blockOrder, reachableFrom, type BlockOrder } from "./analysis/order.ts";
export {
  dominators,
  isAvailable,
  postDominators,
  statementDominates,
  type DominatorTree,
} from "./analysis/dominators.ts";
export { blockFrequencies, type Frequencies } from "./analysis/frequencies.ts";

// Loops and induction.
export { loops, type Loop, type LoopForest } from "./analysis/loops.ts";
export { induction } from "./analysis/induction.ts";
export type { Evolution, ExitCount, Induction, SymbolicCount } from "./analysis/induction.ts";
export { sums } from "./groups.ts";
export type { Atom, LinearSum, SumBounds } from "./analysis/linear.ts";
export type { TypedSum } from "./analysis/trip-count.ts";

// Memory.
export { Aliasing, aliasing, Reference, Region, writesMemory } from "./analysis/alias/index.ts";
export type { MemoryAccesses, MemoryObject, PointerTargets } from "./analysis/alias/index.ts";
export { references } from "./groups.ts";
export type { MemorySpan } from "./analysis/alias/reference.ts";
export type { AccessPath, AliasSet } from "./analysis/alias/type-based.ts";
export { UNALIASED } from "./analysis/alias/points-to.ts";
export type { MemorySummary, TouchedMemory } from "./core/program.ts";
export { formatMemorySummary } from "./text/modref.ts";
export { DEFAULT_WALK_STEPS, memorySsa } from "./analysis/memory-ssa.ts";
export type {
  WalkBudget,
  MemoryOnEntry,
  MemoryPhi,
  MemorySsa,
  MemoryState,
  MemoryWrite,
} from "./analysis/memory-ssa.ts";
export {
  intervalOf,
  isTrailingArray,
  largestObjectSize,
  ObjectSizes,
} from "./analysis/object-size.ts";
export type {
  SizeBoundary,
  Interval,
  Pointee,
  PointeeMember,
  SpaceLeft,
} from "./analysis/object-size.ts";

// Ranges and known bits.
export { Range, ranges } from "./analysis/ranges/index.ts";
export type { KnownBits, RangeOptions, Ranges, RangeScope } from "./analysis/ranges/index.ts";
export type { Precision } from "./analysis/ranges/known-bits.ts";
export type { Width } from "./analysis/ranges/range.ts";
export { knownBits, relations } from "./groups.ts";
export type { Relation } from "./analysis/ranges/relation.ts";
export { comparisonsOnEdge, type Compared, type SwitchTable } from "./analysis/ranges/branches.ts";
export { checkedArithmetic, type CheckedArithmetic } from "./analysis/ranges/calls.ts";
export { rangeOfConversion, rangeOfComparison } from "./analysis/ranges/forward.ts";
export { scopeOfPath } from "./analysis/ranges/path.ts";
