/** The library. Everything here is supported for good, so export little. See docs/library.md. */

// Programs in and out.
export { print, type PrintOptions } from "./io/emit.ts";
export { load, parse, type LoadOptions } from "./io/load.ts";
export { loadPlugin } from "./io/plugins.ts";
export { sizeOf, type FunctionDefinition, type Program } from "../ir/core/program.ts";
export {
  formatDiagnostic,
  InputError,
  UsageError,
  type Diagnostic,
} from "../ir/support/diagnostic.ts";

// Running passes.
export { diff } from "./manager/diff.ts";
export { PassError } from "./manager/errors.ts";
export { optimize, type Figures, type OptimizeResult } from "./manager/optimize.ts";
export type { OptimizeOptions, PassDump, Remark, Step } from "./manager/options.ts";
export type { PassesByInstance, PipelineEdits } from "./manager/pipeline-edits.ts";
export type { PipelineEntry } from "../passes/pipeline.ts";
export { explainWarnings } from "./diagnostics/explain.ts";
export { htmlReport, type ReportOptions } from "./report/report.ts";

// Executing programs.
export { formatStop, Machine, run } from "./run/index.ts";
export type {
  CallResult,
  Datum,
  External,
  ExternalCall,
  MachineOptions,
  Outcome,
  RunOptions,
  RunResult,
} from "./run/index.ts";

// Checking what passes did.
export { check, type CheckResult } from "./check/check.ts";
export type { Coverage } from "./check/coverage.ts";
export type { Failure } from "./check/failure.ts";
export type { CheckOptions } from "./check/options.ts";
export { bisect, type Culprit } from "./check/bisect.ts";
export { compareDebug } from "./check/compare-debug.ts";
export { reduce } from "./check/reduce/reduce.ts";

// Orderings.
export { compare, type CompareOptions, type Comparison } from "./search/compare/compare.ts";
export { search } from "./search/search.ts";
export type { SearchOptions, SearchResult } from "./search/options.ts";
export { formatResult } from "./search/output/format.ts";
export { Stepper, type StepperOptions } from "./search/stepper.ts";
export { startWorker } from "./search/worker.ts";

// Fold rules.
export { defineRule, foldStatement, parseRules, type Rule } from "../passes/rules/index.ts";
export { checkRules, type CheckRulesOptions, type Proof } from "./prove/index.ts";

// Writing passes.
export { newPass, type NewPassOptions } from "./scaffold/index.ts";
export { definePass, type Pass, type PassContext, type ProgramEditor } from "../passes/pass.ts";
export type { Block, Edge } from "../ir/function/block.ts";
export type { Func } from "../ir/function/func.ts";
export { Builder } from "../ir/function/builder.ts";
export { make } from "../ir/core/make.ts";
export { calleeName, type Statement } from "../ir/core/statements.ts";
export {
  int,
  isConstant,
  type Operand,
  type Place,
  type SsaName,
  type Value,
} from "../ir/core/values.ts";
export { float } from "../ir/core/float.ts";
export { sameType, type Type } from "../ir/core/types.ts";
export { cTypes } from "../ir/core/layout.ts";
export type { Operator } from "../ir/core/operators.ts";
export { forEachUse, mapUses, sameOperand } from "../ir/core/operands.ts";
export { hasSideEffects } from "../ir/analysis/effects.ts";
export { evaluate } from "../ir/semantics/evaluate.ts";
export { dominators, postDominators } from "../ir/analysis/dominators.ts";
export { loops, type Loop } from "../ir/analysis/loops.ts";
export { blockOrder, reachableFrom } from "../ir/analysis/order.ts";
export { aliasing } from "../ir/analysis/alias/index.ts";
export { memorySsa } from "../ir/analysis/memory-ssa.ts";
export { ranges } from "../ir/analysis/ranges/index.ts";
export { induction } from "../ir/analysis/induction.ts";
export { callGraph } from "../ir/analysis/call-graph.ts";
