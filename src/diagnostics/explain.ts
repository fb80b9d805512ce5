/** `--explain`: which pass made each warning true. */
import { inliningChain, type Diagnostic, type Note } from "../../ir/support/diagnostic.ts";
import type { FunctionDefinition, Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import type { Pass } from "../../passes/pass.ts";
import { optimize } from "../manager/optimize.ts";
import type { OptimizeOptions, Remark, Step } from "../manager/options.ts";
import { identityOf } from "./filter.ts";

/** How many of a pass's threaded paths are shown. */
const MOST_PATHS = 3;

export interface TracedWarning {
  readonly warning: Diagnostic;
  readonly raisedBy: Step;
  /** The step since which it holds. Absent if it holds in the input. */
  readonly since: Step | undefined;
}

/** Runs a pipeline, and gives its warnings, each with notes on its cause. */
export function explainWarnings(input: Program, options: OptimizeOptions = {}): Diagnostic[] {
  const remarks: Remark[] = [];
  const onRemark = (remark: Remark): void =>
    void (remark.kind === "optimized" && remarks.push(remark));
  return traceWarnings(input, { ...options, onRemark }).map(({ warning, raisedBy, since }) => {
    const summary = since
      ? `it holds since '${since.name}' (${since.pass.summary})`
      : "it holds in the input, before any pass";
    const notes = [
      ...(warning.notes ?? []),
      { message: `raised by '${raisedBy.name}'; ${summary}` },
      ...inliningNotes(warning),
      ...threadingNotes(warning, since?.name, remarks),
    ];
    return { ...warning, notes };
  });
}

/**
 * Runs a pipeline. The pass that raised a warning is then tried on ever earlier snapshots of the
 * function, until it no longer raises it.
 */
export function traceWarnings(input: Program, given: OptimizeOptions): TracedWarning[] {
  const options = { ...given, dumps: [] };
  const steps: Step[] = [];
  const raised: [warning: Diagnostic, step: number][] = [];
  optimize(input, {
    ...options,
    history: false,
    onStep: (step) => void steps.push(step),
    report: (each) => void (each.option !== undefined && raised.push([each, steps.length])),
  });

  const holds = checker(options);
  const before = (index: number): Program => steps[index - 1]?.program ?? input;
  return raised.map(([warning, index]) => {
    const raisedBy = steps[index]!;
    let since = index;
    while (since > 0 && holds(warning, raisedBy.pass, before(since - 1))) since--;
    return { warning, raisedBy, since: steps[since - 1] };
  });
}

/** Gives the test of whether a pass, run alone on a snapshot, raises a warning. */
function checker({
  warnings,
  parameters,
  flags,
  target,
  plugins,
}: OptimizeOptions): (warning: Diagnostic, pass: Pass, program: Program) => boolean {
  const known = new Map<FunctionDefinition, Map<Pass, Set<string>>>();
  return (warning, pass, program) => {
    const definition = symbolsOf(program).definition(warning.function ?? "");
    if (!definition) return false;
    const byPass = known.get(definition) ?? known.set(definition, new Map()).get(definition)!;
    if (!byPass.has(pass)) {
      const others = program.functions.filter((each) => each !== definition);
      const alone = {
        ...program,
        functions: [{ ...definition, startwith: undefined }],
        declarations: [...program.declarations, ...others],
      };
      const options = { warnings, parameters, flags, target, plugins, passes: [pass] };
      byPass.set(pass, new Set(optimize(alone, options).diagnostics.map(identityOf)));
    }
    return byPass.get(pass)!.has(identityOf(warning));
  };
}

function inliningNotes(warning: Diagnostic): Note[] {
  return inliningChain(warning).map(({ callee, caller, at }) => ({
    message: `exposed by inlining '${callee}' into '${caller}'`,
    location: at,
  }));
}

/** The branches that the pass threaded in the function, the nearest to the warning first. */
function threadingNotes(
  warning: Diagnostic,
  instance: string | undefined,
  remarks: readonly Remark[],
): Note[] {
  const distance = ({ location }: Remark): number =>
    Math.abs((location?.line ?? 0) - (warning.location?.line ?? 0));
  return remarks
    .filter((each) => each.instance === instance && each.function === warning.function)
    .filter(({ message }) => message.startsWith("threaded "))
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, MOST_PATHS)
    .map(({ message, location }) => ({
      message: `'${instance}' copied a path through this branch: ${message}`,
      ...(location && { location }),
    }));
}
