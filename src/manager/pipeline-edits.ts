/** `--insert-after`, `--insert-before` and `--replace`: what they ask for, and their text. */
import { UsageError } from "../../ir/support/diagnostic.ts";
import { didYouMean } from "../../ir/support/suggest.ts";
import type { Pass } from "../../passes/pass.ts";
import type { PipelineEntry } from "../../passes/pipeline.ts";

/** For each instance, or each pass for all its instances: passes, or the text of `--passes=`. */
export type PassesByInstance = Readonly<Record<string, PipelineEntry | readonly PipelineEntry[]>>;

/** Edits of a pipeline. They name the instances that it has without them, which keep their names. */
export interface PipelineEdits {
  /** As `--insert-after`: `{ fre3: [mine, "dce"] }`. */
  readonly insertAfter?: PassesByInstance | undefined;
  /** As `--insert-before`. */
  readonly insertBefore?: PassesByInstance | undefined;
  /** As `--replace`. An empty list removes the instance. */
  readonly replace?: PassesByInstance | undefined;
}

export type EditKind = keyof PipelineEdits;

export const editFlags: Readonly<Record<EditKind, string>> = {
  insertBefore: "--insert-before",
  replace: "--replace",
  insertAfter: "--insert-after",
};

export const editKinds = Object.keys(editFlags) as readonly EditKind[];

export interface Edit {
  readonly kind: EditKind;
  /** The instance or pass that it names. */
  readonly at: string;
  readonly entries: readonly PipelineEntry[];
}

export function listEdits(edits: PipelineEdits): Edit[] {
  return editKinds.flatMap((kind) =>
    Object.entries(edits[kind] ?? {}).map(([at, passes]) => ({
      kind,
      at,
      entries: passes === "" ? [] : [passes].flat(),
    })),
  );
}

/** Reads the `INSTANCE:LIST` of a flag. */
export function parseEdit(kind: EditKind, text: string): Edit {
  const [, at, list = ""] = /^([^:\s]+):(.*)$/s.exec(text) ?? [];
  if (at === undefined || (list.trim() === "" && kind !== "replace"))
    throw new UsageError(
      `${editFlags[kind]} takes INSTANCE:LIST, as in ${editFlags[kind]}=fre3:mine,dce`,
    );
  return { kind, at, entries: list.trim() === "" ? [] : [list.replace(/\s+/g, "")] };
}

/** The library's options for the flags of a command line. Lists for one place run in the order given. */
export function editsOfFlags(flags: Partial<Record<EditKind, readonly string[]>>): PipelineEdits {
  const edits: Partial<Record<EditKind, Record<string, PipelineEntry[]>>> = {};
  for (const kind of editKinds) {
    for (const text of flags[kind] ?? []) {
      const { at, entries } = parseEdit(kind, text);
      const lists = (edits[kind] ??= Object.create(null) as Record<string, PipelineEntry[]>);
      if (lists[at] && kind === "replace") throw replacedTwice(at);
      lists[at] = [...(lists[at] ?? []), ...entries];
    }
  }
  return edits;
}

export function replacedTwice(instance: string): UsageError {
  return new UsageError(`--replace: '${instance}' is replaced twice; give it one list`);
}

/** An ordering is a pass list that edits may follow: `O2 --insert-after=fre3:mine`. */
export function splitOrdering(ordering: string): { list: string; edits: Edit[] } {
  const [list = "", ...words] = ordering.split(/\s+(?=-)/);
  const edits = words.map((word) => {
    const [, flag = "", value = ""] = /^([^=\s]*)[=\s]?(.*)$/s.exec(word)!;
    const kind = editKinds.find((each) => editFlags[each] === flag);
    if (kind) return parseEdit(kind, value.trim());
    const flags = Object.values(editFlags);
    const mend = didYouMean(flag, flags) || `; those that may are ${flags.join(", ")}`;
    throw new UsageError(`'${flag}' cannot follow the pass list '${list}'${mend}`);
  });
  return { list, edits };
}

/** The flags for edits. A pass stands as its name. */
export function formatEdits(edits: readonly Edit[]): string[] {
  const spell = (entry: PipelineEntry): string => {
    if (typeof entry === "string") return entry;
    if ("repeat" in entry) return `repeat(${entry.repeat.map(spell).join()})`;
    return "group" in entry ? entry.passes.map(spell).join() : entry.name;
  };
  return edits.map(
    ({ kind, at, entries }) => `${editFlags[kind]}=${at}:${entries.map(spell).join()}`,
  );
}

/** The passes that edits hold as objects, which must be known by name before `formatEdits` is read back. */
export function passesOfEdits(edits: readonly Edit[]): Pass[] {
  const within = (entry: PipelineEntry): Pass[] => {
    if (typeof entry === "string") return [];
    if ("repeat" in entry) return entry.repeat.flatMap(within);
    return "group" in entry ? entry.passes.flatMap(within) : [entry];
  };
  return [...new Set(edits.flatMap(({ entries }) => entries.flatMap(within)))];
}
