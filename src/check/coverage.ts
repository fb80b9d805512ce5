/** What `--check` saw of the functions that passes changed, and the line that says so. */
import type { Untried } from "./options.ts";

/** A function is listed under the weakest check that any of its changes got. */
export interface Coverage {
  /** In the run of the entry function, or under the judge of `checkWith`. */
  readonly ran: readonly string[];
  /** On made-up inputs: called by us, or by a function that was. */
  readonly alone: readonly string[];
  readonly unchecked: readonly Untried[];
  /** Of the first two sorts: those with a changed block that no run reached. */
  readonly partly: readonly string[];
  /** Whatever else was left out, each as a clause. */
  readonly limits: readonly string[];
}

const MOST_NAMED = 3;
const MOST_LIMITS = 5;

function some(items: readonly string[], separator: string): string {
  const more = items.length > MOST_NAMED ? [`and ${items.length - MOST_NAMED} more`] : [];
  return [...items.slice(0, MOST_NAMED), ...more].join(separator);
}

export function describeCoverage({ ran, alone, unchecked, partly, limits }: Coverage): string {
  const total = ran.length + alone.length + unchecked.length;
  const reasons = unchecked.map((each) => `${each.function}: ${each.reason}`);
  const counts =
    `${total} changed function${total === 1 ? "" : "s"}: ${ran.length} ran, ${alone.length} tried alone, ` +
    `${unchecked.length} not checked${reasons.length > 0 ? ` (${some(reasons, "; ")})` : ""}`;
  const missed =
    partly.length > 0 ? [`some changed blocks never ran in ${some(partly, ", ")}`] : [];
  return `--check: ${[counts, ...missed, ...limits.slice(0, MOST_LIMITS), ...(limits.length > MOST_LIMITS ? [`and ${limits.length - MOST_LIMITS} more`] : [])].join("; ")}`.replaceAll(
    "\n",
    " ",
  );
}
