/** Where the reader is, and how the URL says so. */
import type { Overview } from "../data.ts";

export const views = ["diff", "gcc", "graph", "details", "chart"] as const;
export type View = (typeof views)[number];

export interface Place {
  readonly stage: number;
  readonly subject: number;
  readonly view: View;
  readonly value: string | undefined;
  /** The block that the graph is centred on. */
  readonly block: number | undefined;
  /** Whether unchanged lines are shown. */
  readonly whole: boolean;
  /** Whether counts and probabilities are shown. */
  readonly profile: boolean;
}

/** What the URL lacks, or names wrongly, takes its default. */
export function parsePlace(hash: string, overview: Overview): Place {
  const fields = new URLSearchParams(hash.slice(1));
  const { stages, functions, gcc, first } = overview;
  const named = functions.indexOf(fields.get("function") ?? "");
  const subject = named < 0 ? first : named;
  const candidates = [
    stages.findIndex(({ name }) => name === fields.get("pass")),
    stages.findIndex(({ kind }) => kind === "failure"),
    stages.findIndex(({ changed }) => changed.includes(subject)),
  ];
  const view = views.find((each) => each === fields.get("view") && (each !== "gcc" || gcc));
  const block = fields.get("block") ?? "";
  return {
    stage: candidates.find((stage) => stage >= 0) ?? 0,
    subject,
    view: view ?? (gcc ? "gcc" : "diff"),
    value: fields.get("value") || undefined,
    block: /^\d+$/.test(block) ? Number(block) : undefined,
    whole: fields.has("whole"),
    profile: fields.has("profile"),
  };
}

export function formatPlace(place: Place, { stages, functions }: Overview): string {
  const fields = new URLSearchParams({
    pass: stages[place.stage]!.name,
    function: functions[place.subject]!,
    view: place.view,
  });
  if (place.value !== undefined) fields.set("value", place.value);
  if (place.block !== undefined) fields.set("block", String(place.block));
  if (place.whole) fields.set("whole", "1");
  if (place.profile) fields.set("profile", "1");
  return `#${fields}`;
}
