/** The words for how a run differs from the original's. */
import { formatStop, type Stopped } from "../run/index.ts";

export interface Difference {
  readonly text: string;
  /** It stopped or aborted, where the original did not. */
  readonly isCrash: boolean;
}

export function stopText(stopped: Stopped): string {
  return formatStop(stopped).replace(/^midend: /, "");
}

export function newStop(stopped: Stopped): Difference {
  const what =
    stopped.reason === "undefined behaviour"
      ? "it has undefined behaviour that it did not have"
      : "it no longer runs to its end";
  return { text: `${what}: ${stopText(stopped)}`, isCrash: true };
}

export interface Output {
  readonly stdout: Uint8Array;
  readonly stderr: Uint8Array;
}

export function differenceInOutput(old: Output, now: Output): string | undefined {
  return (
    differenceInText("standard output", old.stdout, now.stdout) ??
    differenceInText("standard error", old.stderr, now.stderr)
  );
}

function differenceInText(stream: string, old: Uint8Array, now: Uint8Array): string | undefined {
  if (Buffer.compare(old, now) === 0) return undefined;
  const lines = (bytes: Uint8Array): string[] => Buffer.from(bytes).toString("latin1").split("\n");
  const [a, b] = [lines(old), lines(now)];
  const line = a.findIndex((text, i) => text !== b[i]);
  const at = line < 0 ? a.length : line;
  const show = (text: string | undefined): string =>
    text === undefined ? "missing" : JSON.stringify(text);
  return `line ${at + 1} of ${stream} ${contrast(show(a[at]), show(b[at]))}`;
}

/** Both texts around the first place where they differ. */
function contrast(old: string, now: string): string {
  let at = 0;
  while (at < old.length && old[at] === now[at]) at++;
  const start = at > 60 ? at - 20 : 0;
  const clip = (text: string): string =>
    `${start > 0 ? "..." : ""}${text.slice(start, at + 60)}${text.length > at + 60 ? "..." : ""}`;
  return `was ${clip(old)} and is ${clip(now)}`;
}
