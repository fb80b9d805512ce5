/** The report's data, unpacked as it is needed. */
import type { History, Line, Overview, Texts } from "../data.ts";
import { byId } from "./dom.ts";
import type { Place } from "./place.ts";

export async function unpack<T extends Overview | History | Texts>(id: string): Promise<T> {
  const text = atob(byId(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return (await new Response(stream).json()) as T;
}

/** One function. */
export interface Subject extends History {
  readonly index: number;
  readonly name: string;
  /** Every SSA name that a statement defines at some stage. */
  readonly values: ReadonlySet<string>;
  /** Absent until a view needs it. */
  readonly gcc?: Texts;
}

export async function loadSubject({ functions }: Overview, index: number): Promise<Subject> {
  const history = await unpack<History>(`history-${index}`);
  const values = new Set(history.ours.lines.flatMap((line) => line.defines ?? []));
  return { ...history, index, name: functions[index]!, values };
}

/** All that a part of the page is drawn from. */
export interface Scene {
  readonly overview: Overview;
  readonly subject: Subject;
  readonly place: Place;
  readonly go: (change: Partial<Place>) => void;
}

export function linesAt(texts: Texts | undefined, stage: number): Line[] {
  let index = 0;
  const version = texts?.versions[texts.at[stage] ?? -1] ?? [];
  return version.map((distance) => texts!.lines[(index += distance)]!);
}

/** The stage that this one is compared with. */
export function stageBefore({ stages }: Overview, stage: number): number {
  return stages[stage]!.kind === "result" ? 0 : Math.max(stage - 1, 0);
}

export function changes(overview: Overview, { ours }: History, stage: number): boolean {
  return ours.at[stage] !== ours.at[stageBefore(overview, stage)];
}
