/** The warnings that an ordering raises and the baseline does not, and the other way round. */
import { inliningChain, type Diagnostic } from "../../../ir/support/diagnostic.ts";
import { formatLocation } from "../../../ir/core/location.ts";
import { traceWarnings } from "../../diagnostics/explain.ts";
import { identityOf, missingFrom } from "../../diagnostics/filter.ts";
import type { OptimizeOptions } from "../../manager/options.ts";
import type { NamedProgram } from "../objective.ts";

export interface WarningChange {
  readonly program: string;
  readonly ordering: string;
  readonly change: "gained" | "lost";
  readonly option: string;
  /** `FILE:LINE:COLUMN`. */
  readonly place: string | undefined;
  readonly function: string | undefined;
  /** The calls through which the statement came into the function, the innermost first. */
  readonly inlinedAt: readonly string[];
  readonly message: string;
  /** The instance that raised it: the baseline's, if it is lost. */
  readonly pass: string | undefined;
  /** The instance since which it holds, in that same ordering. Absent if it holds in the input. */
  readonly since: string | undefined;
}

export interface Raised {
  readonly ordering: string;
  readonly passes: string;
  readonly warnings: readonly Diagnostic[];
}

export function warningChanges(
  { name, program }: NamedProgram,
  all: readonly Raised[],
  baseline: Raised,
  options: OptimizeOptions,
): WarningChange[] {
  // Tracing runs the ordering again, so only those with a change pay for it.
  const causes = new Map<Raised, Map<string, string | undefined>>();
  const causeOf = (warning: Diagnostic, by: Raised): string | undefined => {
    if (!causes.has(by)) {
      const traced = traceWarnings(program, { ...options, passes: by.passes });
      causes.set(by, new Map(traced.map((each) => [identityOf(each.warning), each.since?.name])));
    }
    return causes.get(by)!.get(identityOf(warning));
  };
  return all.flatMap((raised) =>
    (["gained", "lost"] as const).flatMap((change) => {
      const [by, other] = change === "gained" ? [raised, baseline] : [baseline, raised];
      return missingFrom(other.warnings, by.warnings).map((warning) => ({
        program: name,
        ordering: raised.ordering,
        change,
        option: warning.option!,
        place: warning.location && formatLocation(warning.location),
        function: warning.function,
        inlinedAt: inliningChain(warning).map(({ at }) => formatLocation(at)),
        message: warning.message,
        pass: warning.pass,
        since: causeOf(warning, by),
      }));
    }),
  );
}
