/**
 * Holds alias analysis to the accesses that really meet. Each byte remembers who touched it last.
 * When two accesses touch one byte, the question goes to the innermost call that was running for
 * both: there each is one of the function's own accesses, or a part of one of its calls.
 */
import type { Reference } from "../../ir/analysis/alias/index.ts";
import type { BlockId } from "../../ir/core/program.ts";
import type { Statement } from "../../ir/core/statements.ts";
import { isAggregate } from "../../ir/core/types.ts";
import type { Place } from "../../ir/core/values.ts";
import { formatOperand, formatStatement } from "../../ir/text/dump/print/format.ts";
import type { Observation } from "../run/observer.ts";
import type { Analysed, Verdicts } from "./verdicts.ts";

/** One call of a function. */
interface Activation {
  readonly subject: Analysed;
  readonly frame: number;
  readonly depth: number;
  readonly caller: Activation | undefined;
  /** The caller's statement. */
  readonly call: Statement | undefined;
  statement: Statement | undefined;
  /** When each block was last entered. */
  readonly entered: Map<BlockId, number>;
}

interface Touch {
  readonly activation: Activation;
  readonly statement: Statement;
  /** Absent for what the callee of `statement` does. */
  readonly place: Place | undefined;
  readonly writes: boolean;
  readonly time: number;
}

/** How many accesses a byte remembers besides its last write, and how much of a large one counts. */
const REMEMBERED = 6;
const LONGEST = 256;

interface History {
  write: Touch | undefined;
  /** The latest of each place, oldest first. */
  readonly others: Touch[];
}

export class AliasClaims {
  readonly #verdicts: Verdicts;
  readonly #histories = new Map<number, History>();
  readonly #references = new Map<Analysed, Map<Place, Reference>>();
  #running: Activation | undefined;
  #time = 0;

  constructor(verdicts: Verdicts) {
    this.#verdicts = verdicts;
  }

  at(point: Observation, subject: Analysed, frame: number, address: number): void {
    if (point.kind === "entry") {
      const caller = this.#returnTo(frame + 1);
      const [depth, call] = [(caller?.depth ?? 0) + 1, caller?.statement];
      const entered = new Map<BlockId, number>();
      this.#running = { subject, frame, depth, caller, call, statement: undefined, entered };
      return;
    }
    const activation = this.#returnTo(frame)!;
    if (point.kind === "statement") activation.statement = point.statement;
    else if (point.kind === "edge") activation.entered.set(point.to, ++this.#time);
    else {
      const { statement, place, size, writes } = point;
      this.#touch({ activation, statement, place, writes, time: ++this.#time }, address, size);
    }
  }

  libraryAccess(frame: number, address: number, size: number, writes: boolean): void {
    const activation = this.#returnTo(frame + 1);
    const statement = activation?.statement;
    if (statement?.kind !== "call") return;
    const time = ++this.#time;
    const touch = { activation: activation!, statement, place: undefined, writes, time };
    this.#touch(touch, address, size);
  }

  forget(address: number, size: number): void {
    const histories = this.#histories;
    if (size < histories.size) for (let i = 0; i < size; i++) histories.delete(address + i);
    else
      for (const at of histories.keys())
        if (at >= address && at < address + size) histories.delete(at);
  }

  /** Drops the calls that have ended, by a return, a tail call or `longjmp`. */
  #returnTo(frame: number): Activation | undefined {
    while (this.#running && this.#running.frame < frame) this.#running = this.#running.caller;
    return this.#running;
  }

  #touch(touch: Touch, address: number, size: number): void {
    const compared = new Set<Touch>();
    for (let at = address; at < address + Math.min(size, LONGEST); at++) {
      let history = this.#histories.get(at);
      if (!history) this.#histories.set(at, (history = { write: undefined, others: [] }));
      const { write, others } = history;
      for (const earlier of write ? [write, ...others] : others) {
        if (compared.has(earlier) || !(earlier.writes || touch.writes)) continue;
        compared.add(earlier);
        this.#compare(earlier, touch, earlier === write && !touch.writes);
      }
      const kept = touch.writes ? write : touch;
      if (touch.writes) history.write = touch;
      if (!kept) continue;
      const same = others.findIndex(
        (each) => each.statement === kept.statement && each.place === kept.place,
      );
      if (same >= 0 || others.length === REMEMBERED) others.splice(Math.max(same, 0), 1);
      others.push(kept);
    }
  }

  /** With `flows`, `later` reads what `earlier` wrote. */
  #compare(earlier: Touch, later: Touch, flows: boolean): void {
    // A copy may read stale padding, so only what a scalar load gets is held to the types.
    const typed = flows && later.place !== undefined && !isAggregate(later.place.type);
    let [a, b]: (Touch | undefined)[] = [earlier, later];
    while (a && b && a.activation !== b.activation) {
      if (a.activation.depth > b.activation.depth) a = asPartOfCall(a);
      else b = asPartOfCall(b);
    }
    if (!a || !b || (!a.place && !b.place)) return;
    const { subject } = a.activation;
    const { alias } = subject;
    const first = a.place && this.#referenceOf(a, a.place);
    const second = b.place && this.#referenceOf(b, b.place);
    const moved = this.#hasMoved(a, first);
    const before = first && moved ? alias.inAnyRound(first) : first;
    const hold = (question: string, answer: boolean): void => {
      this.#verdicts.held.alias++;
      if (answer) return;
      const claim = `${question} is false for ${describe(a)} and ${describe(b)}`;
      const fact = flows ? "the second reads what the first wrote" : "they touch the same byte";
      this.#verdicts.refute("alias", subject.fn, b.statement.location, claim, fact);
    };
    if (before && second) {
      hold("mayAlias", alias.mayAlias(before, second));
      if (typed && alias.mayAlias(before, second)) hold("mayFlow", alias.mayFlow(before, second));
    } else if (before) {
      if (b.writes) hold("mayWrite", alias.mayWrite(b.statement, before));
      else if (flows) hold("mayRead", alias.mayRead(b.statement, before));
    } else if (a.writes) {
      const after = this.#hasMoved(a, second) ? alias.inAnyRound(second!) : second!;
      if (typed) hold("mayClobber", alias.mayClobber(a.statement, after));
      else hold("mayWrite", alias.mayWrite(a.statement, after));
    }
  }

  #referenceOf({ activation: { subject } }: Touch, place: Place): Reference {
    let known = this.#references.get(subject);
    if (!known) this.#references.set(subject, (known = new Map()));
    let reference = known.get(place);
    if (!reference) known.set(place, (reference = subject.alias.reference(place)));
    return reference;
  }

  /** Whether the pointer that a reference counts from was defined anew since an access. */
  #hasMoved({ activation, time }: Touch, reference: Reference | undefined): boolean {
    if (reference?.base?.kind !== "ssa") return false;
    const { fn } = activation.subject;
    const definition = fn.definition(reference.base);
    return !!definition && (activation.entered.get(fn.blockOf(definition).id) ?? 0) > time;
  }
}

function asPartOfCall(touch: Touch): Touch | undefined {
  const { caller, call } = touch.activation;
  return caller && call && { ...touch, activation: caller, statement: call, place: undefined };
}

function describe({ place, statement, writes }: Touch): string {
  const what = place ? `of '${formatOperand(place)}'` : `in '${formatStatement(statement)}'`;
  return `the ${writes ? "write" : "read"} ${what}`;
}
