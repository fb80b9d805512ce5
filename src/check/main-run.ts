/** The run of a whole program: its output, its exit status and its volatile accesses in order. */
import type { Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { Machine, statusOf, type ExternalCall, type Outcome, type Stopped } from "../run/index.ts";
import { differenceInOutput, newStop, type Difference, type Output } from "./contrast.ts";
import { excuseFor } from "./excuses.ts";
import { hooks, MARKS, type Instrumenter } from "./instrument.ts";
import { SLOWDOWN, type CheckOptions, type Finding } from "./options.ts";
import { hasVolatileParameters, isInexact } from "./subject.ts";
import { volatileAccess } from "./volatiles.ts";

interface Observed extends Output {
  readonly outcome: Outcome;
  readonly steps: number;
  /** The value is that of an integer that was written, if it is all set and no address. */
  readonly accesses: readonly { text: string; value: string | undefined }[];
  readonly ran: ReadonlySet<string>;
  readonly marks: Uint8Array | undefined;
}

/** Each is a call out of the compiled code, so a run that makes more is not watched for them. */
export const MOST_VOLATILE_ACCESSES = 10_000;

class TooMany extends Error {}

export class MainRun {
  readonly entry: string;
  /** Why the original does not run to its end, if it does not. */
  readonly stopped: Stopped | undefined;
  /** The promise to alias analysis that the original breaks, if any. */
  readonly brokenPromise: Stopped | undefined;
  watchesVolatiles: boolean = true;
  readonly #instrumenter: Instrumenter;
  readonly #options: CheckOptions;
  readonly #original: Program;
  readonly #marks: Uint8Array | undefined;
  #trackAliasing: boolean;
  #expected!: Observed;

  constructor(
    program: Program,
    instrumenter: Instrumenter,
    options: CheckOptions,
    trackAliasing: boolean,
  ) {
    this.entry = options.entry ?? "main";
    this.#instrumenter = instrumenter;
    this.#options = options;
    this.#trackAliasing = trackAliasing;
    let observed = this.#observeReference(program);
    const { outcome } = observed;
    if (trackAliasing && outcome.kind === "stopped" && outcome.reason === "undefined behaviour") {
      this.#trackAliasing = false;
      observed = this.#observeReference(program);
      const still =
        observed.outcome.kind === "stopped" && observed.outcome.message === outcome.message;
      this.brokenPromise = still ? undefined : outcome;
    }
    this.#expected = observed;
    this.#original = program;
    this.#marks = observed.marks;
    this.stopped = observed.outcome.kind === "stopped" ? observed.outcome : undefined;
  }

  get steps(): number {
    return this.#expected.steps;
  }

  /** The marks of the blocks that the original, or a form that behaves like it, runs. */
  marksOf(program: Program): number[] {
    const marks = program === this.#original ? this.#marks : this.#observeReference(program).marks;
    return [...(marks ?? [])].flatMap((ran, mark) => (ran ? mark : []));
  }

  /** From now on, forms are held to this one. */
  accept(program: Program): void {
    const observed = this.#observe(program, false, 0);
    if (observed.outcome.kind !== "stopped") this.#expected = observed;
  }

  /** `since` is an earlier form that behaved well. */
  examine(program: Program, since: Program): Finding {
    const [excused, none] = [new Map<string, string>(), new Set<string>()];
    if (!symbolsOf(program).definition(this.entry))
      return { problem: `the function '${this.entry}' is gone`, excused, ran: none };
    const observed = this.#observe(program, false, 0);
    const difference = this.#differenceIn(observed);
    if (!difference) return { excused, ran: observed.ran };
    const { ran } = this.#expected;
    const reorders = since.functions.some(
      (each) =>
        each !== symbolsOf(program).definition(each.name) && ran.has(each.name) && isInexact(each),
    );
    const excuse =
      reorders && !difference.isCrash
        ? "floating-point results that its flags allow to change"
        : excuseFor(
            difference,
            since,
            program,
            (name) => ran.has(name),
            (variant, shift) => this.#differenceIn(this.#observe(variant, false, shift)),
          );
    if (!excuse) return { problem: difference.text, excused, ran: none };
    return { excused: excused.set(this.entry, excuse), ran: none };
  }

  #observeReference(program: Program): Observed {
    try {
      return this.#observe(program, true, 0);
    } catch (error) {
      if (!(error instanceof TooMany)) throw error;
      this.watchesVolatiles = false;
      return this.#observe(program, true, 0);
    }
  }

  #observe(program: Program, isReference: boolean, heapShift: number): Observed {
    const { stdin, args, externals, maxSteps } = this.#options;
    const { addresses } = this.#instrumenter;
    const countsLocals = !hasVolatileParameters(addresses);
    const accesses: Observed["accesses"][number][] = [];
    const note = (call: ExternalCall): void => {
      if (accesses.length > MOST_VOLATILE_ACCESSES) {
        if (isReference) throw new TooMany();
        return;
      }
      const access = volatileAccess(call, inspector, countsLocals);
      if (!access) return;
      const { text, writes, type, contents } = access;
      const isKnown = writes && type.kind === "integer" && !contents.unset?.some(Boolean);
      const value = isKnown ? (machine.load(call.args[0] as bigint, type) as bigint) : undefined;
      const isAddress = value !== undefined && inspector.objectAt(Number(value)) !== undefined;
      accesses.push({ text, value: isAddress ? undefined : value?.toString() });
    };
    const additions = { volatiles: this.watchesVolatiles, isReference, padding: false };
    const machine = new Machine(this.#instrumenter.instrument(program, additions), {
      ...this.#options,
      stdin: typeof stdin === "function" ? stdin() : stdin,
      externals: { ...externals, [hooks.volatileRead]: note, [hooks.volatileWrite]: note },
      addressesFrom: addresses,
      trackUninitialized: isReference && !this.#expected,
      trackAliasing: this.#trackAliasing,
      // Marking a block or noting an access is a step too.
      maxSteps: isReference ? maxSteps && maxSteps * 2 : this.steps * SLOWDOWN + 1_000_000,
    });
    const inspector = machine.inspector();
    try {
      if (heapShift > 0) machine.allocate(heapShift);
      if (!isReference) inspector.soil();
      const { outcome, steps } = machine.runMain(args, this.entry);
      const ran = new Set(inspector.functionsRun());
      const marks = isReference ? machine.readVariable(MARKS) : undefined;
      return { outcome, steps, accesses, ran, marks, ...machine.output() };
    } finally {
      machine.dispose();
    }
  }

  #differenceIn(actual: Observed): Difference | undefined {
    const expected = this.#expected;
    if (actual.outcome.kind === "stopped") return newStop(actual.outcome);
    const [was, is] = [statusOf(expected.outcome), statusOf(actual.outcome)];
    const text =
      was === is
        ? (differenceInOutput(expected, actual) ??
          differenceInAccesses(expected.accesses, actual.accesses))
        : `the exit status was ${was} and is ${is}`;
    return text === undefined
      ? undefined
      : { text, isCrash: was !== is && actual.outcome.kind === "aborted" };
  }
}

function differenceInAccesses(
  old: Observed["accesses"],
  now: Observed["accesses"],
): string | undefined {
  const show = (access: Observed["accesses"][number] | undefined): string =>
    access ? `${access.text}${access.value === undefined ? "" : ` of ${access.value}`}` : "missing";
  for (let i = 0; i < Math.max(old.length, now.length); i++) {
    const [a, b] = [old[i], now[i]];
    if (
      a?.text !== b?.text ||
      (a?.value !== undefined && b?.value !== undefined && a.value !== b.value)
    )
      return `volatile access ${i + 1} was ${show(a)} and is ${show(b)}`;
  }
  return undefined;
}
