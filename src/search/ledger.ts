/** Keeps the books of a search: the budget, the best so far, and the orderings that failed. */
import type { Checkpoint } from "./checkpoint.ts";
import type { Evaluator, Failed, Outcome, Task } from "./evaluate/scorer.ts";
import { activePart, byMerit, textOf, type Candidate, type Ordering } from "./strategies.ts";

export interface Progress {
  readonly evaluated: number;
  readonly budget: number;
  /** The best score of an ordering that has passed its check. */
  readonly best: number | undefined;
}

interface Setup {
  readonly evaluator: Evaluator;
  readonly budget: number;
  readonly forSize: boolean;
  readonly checkpoint: Checkpoint | undefined;
  readonly signal: AbortSignal | undefined;
  readonly onProgress: ((progress: Progress) => void) | undefined;
}

/** So that a pass that always fails cannot fill the memory. */
const FAILURES_KEPT = 20;

export class Ledger {
  evaluated = 0;
  resumed = 0;
  failed = 0;
  timedOut = false;
  /** The first of each message. */
  readonly failures = new Map<string, Failed & { passes: string }>();
  /** Each was the best in its time. All have passed their check, unless the search was cut off. */
  readonly leaders: Candidate[] = [];
  readonly history: { evaluated: number; score: number }[] = [];
  readonly #setup: Setup;

  constructor(setup: Setup) {
    this.#setup = setup;
  }

  get left(): number {
    return this.#setup.signal?.aborted ? 0 : this.#setup.budget - this.evaluated;
  }

  text(ordering: Ordering): string {
    return textOf(ordering, this.#setup.forSize);
  }

  /** Whatever would take the lead is executed first, so no strategy builds on a miscompile. */
  async evaluate(wanted: readonly Ordering[]): Promise<Candidate[]> {
    const orderings = wanted.slice(0, this.left);
    const before = this.evaluated;
    const scored = await this.#score(orderings, false, (wasKnown) => {
      this.evaluated++;
      if (wasKnown) this.resumed++;
      this.#tell();
    });
    const wrong = new Set<string>();
    const best = this.leaders.at(-1);
    for (const candidate of scored.filter((each) => each !== undefined).sort(byMerit)) {
      if (best && byMerit(candidate, best) >= 0) break;
      if (wrong.has(candidate.key)) continue;
      const sound = candidate.key === best?.key || (await this.#isSound(candidate.ordering));
      if (!sound && !this.#setup.signal?.aborted) wrong.add(candidate.key);
      else {
        this.leaders.push(candidate);
        const evaluated = Math.min(this.evaluated, before + scored.indexOf(candidate) + 1);
        if (candidate.score !== best?.score)
          this.history.push({ evaluated, score: candidate.score });
        break;
      }
    }
    this.#tell();
    return scored.filter((each): each is Candidate => each !== undefined && !wrong.has(each.key));
  }

  /** Drops passes from the leader until none can go without making it worse. It costs no budget. */
  async trim(): Promise<void> {
    let best = this.leaders.at(-1);
    if (best && best.active.length < best.ordering.length) {
      const [active] = await this.#score([best.active], false);
      if (active?.key === best.key) this.leaders.push((best = active));
    }
    for (let shrank = true; shrank && best;) {
      shrank = false;
      for (let at = best.ordering.length - 1; at >= 0 && !this.#setup.signal?.aborted; at--) {
        const [shorter] = await this.#score([best.ordering.toSpliced(at, 1)], false);
        if (!shorter || shorter.score > best.score) continue;
        if (shorter.key !== best.key && !(await this.#isSound(shorter.ordering))) continue;
        this.leaders.push((best = shorter));
        shrank = true;
      }
    }
  }

  fail(passes: string, failure: Failed): void {
    if (failure.fault === "invalid") return;
    this.failed++;
    this.timedOut ||= failure.fault === "timeout";
    const key = `${failure.program} ${failure.message}`;
    if (!this.failures.has(key) && this.failures.size < FAILURES_KEPT)
      this.failures.set(key, { ...failure, passes });
  }

  async #isSound(ordering: Ordering): Promise<boolean> {
    return (await this.#score([ordering], true))[0] !== undefined;
  }

  /** Has a gap for each that failed, or that was not reached before the signal. */
  async #score(
    orderings: readonly Ordering[],
    check: boolean,
    onEach?: (wasKnown: boolean) => void,
  ): Promise<(Candidate | undefined)[]> {
    const { evaluator, checkpoint, signal } = this.#setup;
    const tasks = orderings.map((ordering): Task => ({ passes: this.text(ordering), check }));
    const outcomes: (Outcome | undefined)[] = tasks.map((task) => checkpoint?.recall(task));
    for (const outcome of outcomes) if (outcome) onEach?.(true);
    const open = [...tasks.keys()].filter((index) => !outcomes[index]);
    if (open.length > 0 && !signal?.aborted) {
      const deliver = (at: number, outcome: Outcome): void => {
        if (signal?.aborted) return;
        checkpoint?.record(tasks[open[at]!]!, outcome);
        outcomes[open[at]!] = outcome;
        onEach?.(false);
      };
      const some = open.map((index) => tasks[index]!);
      await unlessAborted(evaluator.evaluate(some, deliver), signal);
    }
    return outcomes.map((outcome, i) => {
      if (outcome && "fault" in outcome) return void this.fail(tasks[i]!.passes, outcome);
      if (!outcome) return undefined;
      const [ordering, { score, key, changes }] = [orderings[i]!, outcome];
      return { ordering, score, key, active: activePart(ordering, changes) };
    });
  }

  #tell(): void {
    const { onProgress, budget } = this.#setup;
    onProgress?.({ evaluated: this.evaluated, budget, best: this.leaders.at(-1)?.score });
  }
}

function unlessAborted(work: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const stop = (): void => resolve();
    signal?.addEventListener("abort", stop);
    work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", stop));
  });
}
