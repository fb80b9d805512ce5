/**
 * Records what each function reads and writes, and which of its pointer arguments it only borrows,
 * so that alias analysis need not take a call of it for one that may do anything.
 *
 *     void bump (int *p)     =>     __attribute__ ((modref ("borrows 1", "reads 1 0 4",
 *     { ++*p; }                                             "writes 1 0 4")))
 *
 * Callees come before their callers; within a cycle, a call that has no summary yet may do
 * anything. GCC's counterpart is `modref`, which also records the types of the accesses.
 */
import {
  Aliasing,
  callGraph,
  formatMemorySummary,
  hasAttribute,
  references,
  Region,
} from "../../ir/index.ts";
import type {
  Func,
  MemoryObject,
  Reference,
  MemorySummary,
  TouchedMemory,
} from "../../ir/index.ts";
import { definePass, type ProgramPass } from "../pass.ts";

/** With more separate ranges than this, one that spans them all is recorded. */
const MOST_RANGES = 6;

export const modref: ProgramPass = definePass({
  name: "modref",
  summary: "record what each function reads, writes and lets escape",
  flag: "ipa-modref",
  runOnProgram(editor) {
    const graph = callGraph(editor.program);
    for (const name of graph.bottomUp.flat()) {
      if (graph.callCount(name) === 0) continue;
      editor.edit(name, (fn, { dump, count, allow }) => {
        const summary = summarize(fn);
        if (!summary) return;
        const facts = formatMemorySummary(summary);
        const old = fn.header.modref;
        if ((old && formatMemorySummary(old) === facts) || !allow()) return;
        dump.line`modref done for ${name}: ${facts}`;
        count("Functions summarized");
        fn.setHeader({ modref: summary });
      });
    }
  },
});

/** Nothing if no more is known than of any function. */
function summarize(fn: Func): MemorySummary | undefined {
  const { header } = fn;
  // Another body may take its place, or the user wants nothing learnt from it.
  const isHidden = ["weak", "noipa", "naked", "const"].some((name) => hasAttribute(header, name));
  if (isHidden || header.linkage === "inline-only") return undefined;
  const alias = new Aliasing(fn, true);
  const pointees = fn.parameters.map((parameter) => alias.pointee(parameter));
  const [reads, writes] = [new Footprint(fn, pointees), new Footprint(fn, pointees)];
  for (const statement of fn.statements()) {
    if (statement.kind === "opaque") return undefined;
    const accesses = alias.accesses(statement);
    for (const reference of accesses.reads) reads.add(reference);
    for (const reference of accesses.writes) writes.add(reference);
  }
  const borrows = pointees.flatMap((pointee, i) =>
    pointee && !pointee.returned && !(pointee.regions & Region.escaped) ? [i] : [],
  );
  if (borrows.length === 0 && reads.hasMemory && writes.hasMemory) return undefined;
  return { borrows, reads: reads.list(), writes: writes.list() };
}

class Footprint {
  hasMemory = false;
  #hasErrno = false;
  readonly #fn: Func;
  readonly #pointees: readonly (MemoryObject | undefined)[];
  readonly #ranges: { start: number; end: number }[][];

  constructor(fn: Func, pointees: readonly (MemoryObject | undefined)[]) {
    this.#fn = fn;
    this.#pointees = pointees;
    this.#ranges = pointees.map(() => []);
  }

  add({ base, start, end, targets, readOnly }: Reference): void {
    if (readOnly) return;
    const { objects, open } = targets;
    if (open === Region.errno) this.#hasErrno = true;
    else if (
      open ||
      objects.some((each) => each.kind !== "argument" && references.outlivesFunction(each))
    ) {
      this.hasMemory = true;
    }
    this.#pointees.forEach((pointee, i) => {
      if (!pointee || (!objects.includes(pointee) && !(open & pointee.regions))) return;
      const isDirect =
        base !== undefined && base === this.#fn.existingDefaultName(this.#fn.parameters[i]!);
      const isBounded = isDirect && Number.isFinite(end - start);
      this.#addRange(
        i,
        isBounded ? Math.floor(start / 8) : -Infinity,
        isBounded ? Math.ceil(end / 8) : Infinity,
      );
    });
  }

  #addRange(parameter: number, start: number, end: number): void {
    const ranges = this.#ranges[parameter]!;
    const apart = ranges.filter((range) => range.end < start || end < range.start);
    if (apart.length >= MOST_RANGES) apart.length = 0;
    for (const range of ranges) {
      if (!apart.includes(range))
        [start, end] = [Math.min(start, range.start), Math.max(end, range.end)];
    }
    this.#ranges[parameter] = [...apart, { start, end }];
  }

  list(): TouchedMemory[] {
    const touched: TouchedMemory[] = this.#ranges.flatMap((ranges, parameter) =>
      ranges.toSorted((a, b) => a.start - b.start).map((range) => ({ parameter, ...range })),
    );
    if (this.hasMemory) touched.push("memory");
    else if (this.#hasErrno) touched.push("errno");
    return touched;
  }
}
