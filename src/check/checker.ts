/** Holds the steps of one pipeline to the behaviour of its input, and keeps count of what it saw. */
import { ownFunctions, type Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import type { PassStart } from "../manager/options.ts";
import type { Stopped } from "../run/index.ts";
import type { Alone } from "./alone.ts";
import { Baseline, isLarge } from "./baseline.ts";
import { changedBlocks, changedSymbols, reshapes } from "./changes.ts";
import { stopText } from "./contrast.ts";
import type { Coverage } from "./coverage.ts";
import { firstFailing, type Failure, type Judge } from "./failure.ts";
import { MOST_VOLATILE_ACCESSES } from "./main-run.ts";
import type { CheckOptions, Finding, Untried } from "./options.ts";

/** A step that changed the program. */
export interface Change {
  readonly start: PassStart;
  readonly result: Program;
}

/** A change whose functions have not been tried alone yet. */
interface Pending extends Change {
  /** The functions that the entry function ran after it. */
  readonly ran: ReadonlySet<string>;
  /** It is a whole-program pass's, and `static` things may mean something else after it. */
  readonly reshapes: boolean;
}

/**
 * In the units of `TrialRunner.work`. Past this, functions are tried alone at the end and not after
 * each pass. A fault that is still there then is traced back to its pass.
 */
const WORK_FOR_EACH_PASS = 2_000_000;

export class Checker {
  /** The first promise to alias analysis that the input was found to break. */
  brokenPromise: Stopped | undefined;
  readonly #baseline: Baseline;
  readonly #isLarge: boolean;
  #alone: Alone;
  #pending: Pending[] = [];
  /** The marks of the blocks that some compared run has been in. */
  readonly #marks = new Set<number>();
  /** By changed function: how it was seen, and the marks of its changed blocks. */
  readonly #seen = new Map<string, { how: "ran" | "alone" | Untried; marks: Set<number> }>();
  readonly #limits = new Set<string>();

  constructor(program: Program, options: CheckOptions) {
    this.#baseline = new Baseline(program, options, {
      trackAliasing: true,
      onMarks: (marks) => [...marks].forEach((mark) => this.#marks.add(mark)),
      onBrokenPromise: (stopped) => (this.brokenPromise ??= stopped),
    });
    const { attempt, main, alone } = this.#baseline;
    this.#alone = alone;
    this.#isLarge = isLarge(program);
    this.brokenPromise = attempt?.brokenPromise;
    for (const mark of main?.marksOf(program) ?? []) this.#marks.add(mark);
    if (attempt?.stopped)
      this.#limits.add(
        `'${attempt.entry}' does not run to its end (${firstLine(attempt.stopped)})`,
      );
    if (main?.watchesVolatiles === false)
      this.#limits.add(
        `'${main.entry}' makes over ${MOST_VOLATILE_ACCESSES} volatile accesses, which were not compared`,
      );
  }

  /** The first failure up to this change, if it can be told by now. */
  after({ start, result }: Change): Failure | undefined {
    const { main } = this.#baseline;
    const finding = main?.examine(result, start.program);
    if (main && finding?.problem !== undefined) {
      const judge: Judge = (program, since) => main.examine(program, since).problem;
      return (
        this.finish() ?? { ...start, result, problem: finding.problem, error: undefined, judge }
      );
    }
    if (main && finding && this.#noteExcuses(finding, start)) main.accept(result);
    const isWhole = "runOnProgram" in start.pass && reshapes(start.program, result);
    this.#pending.push({ start, result, ran: finding?.ran ?? new Set(), reshapes: isWhole });
    return this.#isLarge || this.#alone.work > WORK_FOR_EACH_PASS ? undefined : this.finish();
  }

  /** Tries the functions that are still to be tried. */
  finish(): Failure | undefined {
    const pending = this.#pending;
    this.#pending = [];
    if (pending.length > 1)
      this.#limits.add(
        `from '${pending[0]!.start.instance}' on, functions were tried alone after groups of passes`,
      );
    const [first, last] = [
      pending.findIndex((each) => each.reshapes),
      pending.findLastIndex((each) => each.reshapes),
    ];
    const groups =
      first < 0
        ? [pending]
        : [pending.slice(0, first), pending.slice(first, last + 1), pending.slice(last + 1)];
    for (const group of groups) {
      const failure = group.length > 0 ? this.#tryAlone(group) : undefined;
      if (failure) return failure;
    }
    return undefined;
  }

  #tryAlone(group: readonly Pending[]): Failure | undefined {
    const alone = this.#alone;
    const [since, result] = [group[0]!.start.program, group.at(-1)!.result];
    const isOpaque = group.some((each) => each.reshapes);
    const spared = this.#isLarge ? group.at(-1)!.ran : undefined;
    if (spared?.size)
      this.#limits.add("the program is large, so those that ran were not also tried alone");
    const examine = (program: Program, from: Program): Finding =>
      alone.examine(program, from, isOpaque, spared);
    const finding = examine(result, since);
    if (finding.problem !== undefined) {
      const problemAfter = (count: number): string | undefined =>
        count === group.length ? finding.problem : examine(group[count - 1]!.result, since).problem;
      const count = firstFailing(group.length, (each) => problemAfter(each) !== undefined);
      const { start, result: made } = group[count - 1]!;
      const judge: Judge = (program) => examine(program, since).problem;
      return { ...start, result: made, problem: problemAfter(count)!, error: undefined, judge };
    }
    this.#count(group, finding);
    if (alone.isOutOfWork) this.#limits.add("the bound on trials was reached");
    if (this.#noteExcuses(finding, group.length === 1 ? group[0]!.start : undefined) || isOpaque) {
      this.#alone = alone.movedTo(result);
      for (const mark of this.#baseline.main?.marksOf(result) ?? []) this.#marks.add(mark);
    }
    return undefined;
  }

  #noteExcuses({ excused }: Finding, start: PassStart | undefined): boolean {
    for (const [name, excuse] of excused)
      this.#limits.add(
        `'${name}' depends on ${excuse}, and was not compared across ${start ? `'${start.instance}'` : "some passes"}`,
      );
    return excused.size > 0;
  }

  #count(group: readonly Pending[], { ran, excused }: Finding): void {
    const { reference } = this.#alone;
    const [since, result] = [group[0]!.start.program, group.at(-1)!.result];
    const changed = changedSymbols(since, result);
    const functions = ownFunctions(result).filter(
      ({ name }) => changed.has(name) || !symbolsOf(since).definition(name),
    );
    const ranWhole = group.at(-1)!.ran;
    const unseen = functions
      .map(({ name }) => name)
      .filter((name) => !ranWhole.has(name) && !ran.has(name));
    const isOpaque = group.some((each) => each.reshapes);
    const wasTried = (name: string): boolean =>
      !isOpaque || symbolsOf(reference).definition(name)?.linkage === "external";
    const reasons = this.#alone.whyNot(unseen.filter(wasTried));
    for (const now of functions) {
      const { name } = now;
      const seen = this.#seen.get(name) ?? { how: "ran", marks: new Set<number>() };
      this.#seen.set(name, seen);
      if (unseen.includes(name)) {
        const excuse = excused.get(name);
        const reason =
          reasons.get(name) ??
          (excuse
            ? `it depends on ${excuse}`
            : "no exported function ran it after a whole-program pass");
        if (typeof seen.how === "string") seen.how = { function: name, reason };
      } else if (!ranWhole.has(name) && seen.how === "ran") seen.how = "alone";
      const old = symbolsOf(reference).definition(name);
      for (const block of old ? changedBlocks(old, now) : []) {
        const mark = this.#baseline.instrumenter.markOf(name, block);
        if (mark !== undefined) seen.marks.add(mark);
      }
    }
  }

  get coverage(): Coverage {
    const all = [...this.#seen];
    const namesOf = (how: string): string[] =>
      all.filter(([, seen]) => seen.how === how).map(([name]) => name);
    const partly = all.filter(
      ([, { how, marks }]) =>
        typeof how === "string" && [...marks].some((mark) => !this.#marks.has(mark)),
    );
    return {
      ran: namesOf("ran"),
      alone: namesOf("alone"),
      unchecked: all.flatMap(([, { how }]) => (typeof how === "string" ? [] : how)),
      partly: partly.map(([name]) => name),
      limits: [...this.#limits],
    };
  }

  /** The functions that were run, and those that could not be. Without a `main`, that is of all. */
  functions(): { tried: string[]; untried: Untried[] } {
    const { main, attempt, alone } = this.#baseline;
    if (main) return { tried: [main.entry], untried: [...this.coverage.unchecked] };
    const reasons = alone.whyNot(ownFunctions(alone.reference).map(({ name }) => name));
    if (attempt?.stopped) reasons.set(attempt.entry, firstLine(attempt.stopped));
    return {
      tried: [...reasons].flatMap(([name, reason]) => (reason === undefined ? name : [])),
      untried: [...reasons].flatMap(([name, reason]) =>
        reason === undefined ? [] : { function: name, reason },
      ),
    };
  }
}

export function firstLine(stopped: Stopped): string {
  return stopText(stopped).split("\n")[0]!;
}
