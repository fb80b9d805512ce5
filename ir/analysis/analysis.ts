import type { Func } from "../function/func.ts";

/** What an analysis reads, and so which edits outdate it. */
export type AnalysisDependency =
  /** Blocks and edges only. */
  | "cfg"
  /** Also statements. */
  | "code"
  /** Also other functions and variables of the program. */
  | "program";

/**
 * Makes an analysis that is computed on demand and kept until an edit outdates it. A caller that
 * edits as it goes should ask once and hold on to the result, which tells of the code as it was.
 */
export function defineAnalysis<T>(
  dependsOn: AnalysisDependency,
  compute: (fn: Func) => T,
): (fn: Func) => T {
  return (fn) => {
    const edits = dependsOn === "cfg" ? fn.cfgEdits : fn.edits;
    const program = dependsOn === "program" ? fn.program : undefined;
    const known = fn.analyses.get(compute);
    if (known?.edits === edits && known.program === program) return known.result as T;
    const result = compute(fn);
    fn.analyses.set(compute, { edits, program, result });
    return result;
  };
}
