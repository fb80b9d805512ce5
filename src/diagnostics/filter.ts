/** Decides the fate of each warning that a pass raises: dropped, shown, or made an error. */
import type { Diagnostic, Report } from "../../ir/support/diagnostic.ts";
import { formatLocation } from "../../ir/core/location.ts";
import { nameOf, type WarningSettings } from "../../passes/warning-settings.ts";

/** Warnings that tell of one fault in other words. */
const GROUPS: Readonly<Record<string, string>> = {
  "-Wstringop-overflow=": "-Warray-bounds",
  "-Wstringop-overread": "-Warray-bounds",
  "-Wmaybe-uninitialized": "-Wuninitialized",
};

/** What names no option passes as it is. */
export function filterWarnings(settings: WarningSettings, report: Report): Report {
  const said = new Set<string>();
  return (diagnostic) => {
    if (diagnostic.option === undefined) return report(diagnostic);
    const action = settings.actionAt(nameOf(diagnostic.option), diagnostic.location);
    const keys = keysOf(diagnostic);
    if (action === "ignored" || keys.some((key) => said.has(key))) return;
    said.add(keys.at(-1)!);
    report({ ...diagnostic, severity: action });
  };
}

/** Equal for the copies of one warning. */
export function identityOf(warning: Diagnostic): string {
  return keysOf(warning).at(-1)!;
}

/** Those of `wanted` that `raised` lacks. A warning is the same one before and after inlining. */
export function missingFrom(
  raised: readonly Diagnostic[],
  wanted: readonly Diagnostic[],
): Diagnostic[] {
  const identities = new Set(raised.map(identityOf));
  const origins = new Set(raised.flatMap(keysOf));
  return wanted.filter(
    (each) => !origins.has(identityOf(each)) && !keysOf(each).some((key) => identities.has(key)),
  );
}

/** The identity that a warning had in its own function, and after each inlining since. */
function keysOf({ option = "", location, notes, message, function: owner }: Diagnostic): string[] {
  const group = GROUPS[option] ?? option;
  // A variable is reported once, however often it is read.
  const place = (group === "-Wuninitialized" ? notes?.[0]?.location : undefined) ?? location;
  const subject = place ? formatLocation(place) : `${owner} ${message}`;
  const keys = [`${group} ${subject} ${group === "-Wuninitialized" ? notes?.[0]?.message : ""}`];
  for (let at = location?.inlined?.at; at; at = at.inlined?.at)
    keys.push(`${keys.at(-1)} ${formatLocation(at)}`);
  return keys;
}
