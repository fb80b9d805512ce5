/**
 * Runs one trial: a function is called on made-up inputs, and we play the world outside.
 *
 * On the original this makes a recording: each event that can be seen from outside, with a picture
 * of the memory that can be seen then, and what we wrote to that memory. An optimized form must
 * show the same events and pictures, and gets the same writes.
 */
import { builtinNamed } from "../../ir/builtins/index.ts";
import { hasAttribute, type FunctionDeclaration, type Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { isAggregate, type Type } from "../../ir/core/types.ts";
import { Random } from "../../ir/support/random.ts";
import { Machine, type Datum, type ExternalCall, type Stopped } from "../run/index.ts";
import type { Inspector } from "../run/inspector.ts";
import { differenceInOutput, newStop, type Difference, type Output } from "./contrast.ts";
import { Inputs } from "./inputs.ts";
import { hooks, MARKS, type Instrumenter } from "./instrument.ts";
import { Camera, type Picture, type Places, type Root } from "./picture.ts";
import { inputsOfPureCall } from "./pure-calls.ts";
import { applyWrites, scribble, type Write } from "./scribble.ts";
import { makeSetup, restoreSetup, type PlannedCall, type Setup, type Trial } from "./setup.ts";
import { hasVolatileParameters, type Subject } from "./subject.ts";
import { paddingOf } from "./type-bytes.ts";
import { volatileAccess } from "./volatiles.ts";

interface Event {
  /** Such as "a call of send", "a volatile read of port" or "the return of f". */
  readonly text: string;
  readonly picture: Picture;
  writes: readonly Write[];
  /** After a return: `errno` and what was printed. */
  errno?: number;
  output?: Output;
}

export interface Recording {
  readonly trial: Trial;
  readonly setup: Setup;
  /** How many of the setup's calls count: the original is undefined in the next. */
  readonly calls: number;
  readonly events: readonly Event[];
  readonly steps: number;
}

export interface RunnerOptions {
  readonly isReference: boolean;
  readonly trackAliasing: boolean;
  readonly maxSteps: number;
  /** Moves the heap, to find out whether its place matters. */
  readonly heapShift?: number | undefined;
}

export interface ReplayOptions {
  /** What `static` variables hold does not count. */
  readonly opaqueStatics: boolean;
  /** Variables that must stay as they are: the original does not mention them, or a pass made them `const`. */
  readonly untouched: readonly string[];
}

/** Ends a trial from inside the machine: it has seen enough, is void, or has found a difference. */
class Ended {
  readonly why: Stopped | Difference | undefined;

  constructor(why?: Stopped | Difference) {
    this.why = why;
  }
}

const voided = (message: string, reason: Stopped["reason"] = "undefined behaviour"): Ended =>
  new Ended({ kind: "stopped", reason, message, location: undefined, stack: [], depth: 0 });

const MOST_EVENTS = 200;
/** For the heap, and for the stack. A made-up size is often huge, and wiping memory takes time. */
const MOST_MEMORY = 2 * 2 ** 20;
/** An optimized form may take so many times as much. */
const GROWTH = 16;
/** A trial whose pictures hold more bytes than this ends there. */
const MOST_BYTES_SEEN = 4 * 2 ** 20;
const ENOMEM = 12;

/** The state of the trial in progress. */
interface Run {
  readonly subject: Subject;
  readonly trial: Trial;
  readonly setup: Setup;
  readonly events: Event[];
  /** Absent while recording. */
  readonly replay: ReplayOptions | undefined;
  /** How many events there have been. */
  count: number;
  /** The objects that external functions have seen. */
  escaped: Root[];
  inCallback: boolean;
  readonly firstWork: number;
}

export class TrialRunner {
  /** Roughly the microseconds that its trials took, but the same on every machine. */
  #work = 0;
  readonly #program: Program;
  readonly #options: RunnerOptions;
  readonly #machine: Machine;
  readonly #inspector: Inspector;
  readonly #camera: Camera;
  readonly #countsLocals: boolean;
  readonly #resetWork: number;
  #run!: Run;

  constructor(program: Program, instrumenter: Instrumenter, options: RunnerOptions) {
    const { isReference, trackAliasing, maxSteps } = options;
    this.#program = program;
    this.#options = options;
    this.#countsLocals = !hasVolatileParameters(instrumenter.addresses);
    const additions = { volatiles: true, isReference, padding: isReference };
    const variables = instrumenter.addresses.variables.reduce(
      (sum, { type }) => sum + type.size,
      0,
    );
    const room = isReference ? MOST_MEMORY : MOST_MEMORY * GROWTH;
    this.#machine = new Machine(instrumenter.instrument(program, additions), {
      addressesFrom: instrumenter.addresses,
      externals: {
        [hooks.volatileRead]: (call) => this.#volatile(call),
        [hooks.volatileWrite]: (call) => this.#volatile(call),
        [hooks.paddedWrite]: ({ args, types: [type] }) => {
          if (type?.kind === "pointer")
            this.#inspector.forget(Number(args[0]), paddingOf(type.target)!);
        },
      },
      unknownFunction: (call) => this.#external(call),
      unknownVariables: "zero",
      trackUninitialized: isReference,
      trackAliasing,
      maxSteps,
      maxMemory: room + variables,
      maxStack: room,
    });
    this.#inspector = this.#machine.inspector();
    this.#camera = new Camera(this.#machine);
    this.#resetWork = 100 + variables / 5000;
  }

  get work(): number {
    return this.#work + this.#camera.work / 200;
  }

  functionsRun(): string[] {
    return this.#inspector.functionsRun();
  }

  dispose(): void {
    this.#machine.dispose();
  }

  /** The marks of the blocks that the last recording ran. */
  marks(): number[] {
    const { bytes } = this.#inspector.objectAt(Number(this.#machine.addressOf(MARKS))) as {
      bytes: Uint8Array;
    };
    const found = [];
    for (let at = -1; (at = bytes.indexOf(1, at + 1)) >= 0;) found.push(at);
    return found;
  }

  record(subject: Subject, trial: Trial): Recording | Stopped {
    const setup = this.#start(subject, trial, undefined);
    const { events } = this.#run;
    let steps = 0;
    for (const [i, call] of setup.calls.entries()) {
      const known = events.length;
      const { ended, steps: more } = this.#call(call);
      steps += more;
      if (!ended) continue;
      if (ended.why && i > setup.own)
        return { trial, setup, calls: i, events: events.slice(0, known), steps };
      if (ended.why) return ended.why as Stopped;
      if (i < setup.own) return voided("a call before it does not return", "limit").why as Stopped;
      return { trial, setup, calls: i + 1, events, steps };
    }
    return { trial, setup, calls: setup.calls.length, events, steps };
  }

  replay(subject: Subject, recording: Recording, options: ReplayOptions): Difference | undefined {
    const setup = this.#start(subject, recording.trial, { recording, options });
    const before = options.untouched.map((name) => this.#machine.readVariable(name));
    for (const [i, call] of setup.calls.slice(0, recording.calls).entries()) {
      const { ended } = this.#call(call);
      let why = ended?.why && ("kind" in ended.why ? newStop(ended.why) : ended.why);
      for (const [k, name] of options.untouched.entries()) {
        const now = before[k] && this.#machine.readVariable(name);
        if (now && Buffer.compare(before[k]!, now) !== 0)
          why ??= { text: `the variable ${name} must not change, and is written`, isCrash: false };
      }
      const calls = setup.calls.slice(0, i + 1).map(({ text }) => text);
      if (why) return { ...why, text: `${calls.join(", then ")}${setup.settings}: ${why.text}` };
      if (ended) break;
    }
    return undefined;
  }

  #start(
    subject: Subject,
    trial: Trial,
    given: { recording: Recording; options: ReplayOptions } | undefined,
  ): Setup {
    const machine = this.#machine;
    const reset = (): void => {
      machine.reset();
      if (this.#options.heapShift) machine.allocate(this.#options.heapShift);
    };
    reset();
    let setup = given?.recording.setup;
    if (!setup || !restoreSetup(machine, setup)) {
      if (setup) reset();
      setup = makeSetup(machine, subject, trial);
      this.#work += setup.buffers.reduce((sum, { size }) => sum + 40 + size / 8, 0);
    }
    if (given) this.#inspector.soil();
    this.#work += this.#resetWork;
    const [events, replay] = [[...(given?.recording.events ?? [])], given?.options];
    const firstWork = this.#camera.work;
    this.#run = {
      subject,
      trial,
      setup,
      events,
      replay,
      count: 0,
      escaped: [],
      inCallback: false,
      firstWork,
    };
    return setup;
  }

  #call({ definition, args, variadicTypes }: PlannedCall): {
    ended: Ended | undefined;
    steps: number;
  } {
    const run = this.#run;
    const { name, type } = definition;
    let steps = 0;
    try {
      this.#insistOnNonnull(definition, args, type.parameters);
      const result = this.#machine.call(name, args, variadicTypes);
      const { outcome } = result;
      this.#work += (steps = result.steps) / 100;
      if (outcome.kind === "stopped") throw new Ended(outcome);
      if (outcome.kind === "aborted") this.#event("abort ()", []);
      else if (outcome.kind === "exited")
        this.#event(`exit (${outcome.status})`, [this.#visible(true)]);
      else {
        const [at] = this.#inspector.passed([type.result]);
        const values =
          type.result.size > 0 ? [{ name: "the result", type: type.result, at: at! }] : [];
        const all = !run.inCallback;
        const groups = [[...values, ...(all ? this.#visible(true) : [])], all ? run.escaped : []];
        if (all && !run.replay?.opaqueStatics) groups.push(this.#variables("static"));
        this.#event(`the return of ${name}`, groups);
        this.#compareErrno();
      }
      this.#compareOutput();
      return { ended: outcome.kind === "returned" ? undefined : new Ended(), steps };
    } catch (thrown) {
      if (thrown instanceof Ended) return { ended: thrown, steps };
      throw thrown;
    }
  }

  #compareErrno(): void {
    const { events, count, replay, subject } = this.#run;
    const [event, { errno }] = [events[count - 1]!, this.#inspector];
    if (!replay && errno === ENOMEM) throw voided("an allocation fails", "limit");
    if (!replay) event.errno = errno;
    else if (subject.comparesErrno && event.errno !== errno)
      throw new Ended({ text: `errno was ${event.errno} and is ${errno}`, isCrash: false });
  }

  #compareOutput(): void {
    const { events, count, replay } = this.#run;
    const [event, output] = [events[count - 1]!, this.#machine.output()];
    if (!replay) event.output = output;
    const text = replay && event.output && differenceInOutput(event.output, output);
    if (text) throw new Ended({ text, isCrash: false });
  }

  /** The buffers and exported variables: all of them, or those that an external function may use. */
  #visible(toCaller: boolean): Root[] {
    const { subject, setup } = this.#run;
    if (!subject.comparesMemory || (!toCaller && subject.hasRestrictCallee)) return [];
    const buffers = setup.buffers.filter(({ isPrivate }) => toCaller || !isPrivate);
    return [
      ...buffers.map(({ name, element: type, pointer }) => ({
        name: `the memory behind ${name}`,
        type,
        at: Number(pointer),
        isBuffer: true,
      })),
      ...this.#variables("external"),
    ];
  }

  #variables(linkage: "external" | "static"): Root[] {
    const { variables, comparesMemory } = this.#run.subject;
    return variables
      .filter((each) => comparesMemory && (each.linkage === "static") === (linkage === "static"))
      .map(({ name, displayName, type }) => ({
        name: `the variable ${displayName ?? name}`,
        type,
        at: Number(this.#machine.addressOf(name) ?? 0),
      }));
  }

  /** Records an event, or holds it to the recording. */
  #event(text: string, groups: readonly (readonly Root[])[]): { event: Event; places: Places } {
    const run = this.#run;
    const index = run.count++;
    if (!run.replay) {
      const { picture, places } = this.#camera.take(groups);
      run.events.push({ text, picture, writes: [] });
      return { event: run.events[index]!, places };
    }
    const event = run.events[index];
    const isCrash = text === "abort ()";
    if (event?.text !== text) throw new Ended({ text: this.#otherEvent(index, text), isCrash });
    const places = this.#camera.compare(event.picture, groups);
    if (typeof places !== "string") return { event, places };
    const when = text.startsWith("the return") ? "" : `at ${text}, `;
    throw new Ended({ text: when + places, isCrash });
  }

  #otherEvent(index: number, now: string): string {
    const { events } = this.#run;
    const isCall = ({ text }: Event): boolean => text.startsWith("a call");
    const old = events[index]?.text ?? "nothing";
    if (old.startsWith("a call") && now.startsWith("the return")) {
      const end = events.findIndex(({ text }, i) => i > index && text === now);
      const [was, is] = [end < 0 ? undefined : end, index].map(
        (each) => events.slice(0, each).filter(isCall).length,
      );
      return `the number of external calls was ${was} and is ${is}: ${old} is missing`;
    }
    return `${index === 0 ? "the first event" : `the event after ${events[index - 1]!.text}`} was ${old} and is ${now}`;
  }

  /** Ends a trial that goes on for long. A replay ends where its recording did. */
  #endIfLong(): void {
    const { count, replay, events, firstWork } = this.#run;
    const isLong = replay
      ? count === events.length
      : count >= MOST_EVENTS || this.#camera.work - firstWork > MOST_BYTES_SEEN;
    if (isLong) throw new Ended();
  }

  #volatile(call: ExternalCall): void {
    const access = volatileAccess(call, this.#inspector, this.#countsLocals);
    if (!access) return;
    const { text, writes, type, contents, isShared } = access;
    const { trial, count, replay } = this.#run;
    const { event } = this.#event(
      text,
      writes ? [[{ name: "the value", type, at: contents }]] : [],
    );
    // A device may give another value each time.
    const random = new Random(`${trial.seed} ${count}`);
    if (!replay && !writes && isShared && type.kind === "integer" && random.chance(0.5)) {
      const mask = type.bits < 8 ? 1 : 1 << random.below(3);
      event.writes = [{ region: 0, at: 0, mask, bits: ~contents.bytes[0]! }];
    }
    applyWrites(event.writes, [contents]);
    this.#endIfLong();
  }

  #external(call: ExternalCall): Datum | undefined {
    const run = this.#run;
    const { name, args, types, resultType } = call;
    const declaration = symbolsOf(this.#program).function(name);
    const has = (attribute: string): boolean =>
      !!declaration && hasAttribute(declaration, attribute);
    // Passes know what a builtin does, and we do not.
    if (
      !run.replay &&
      (/^(__builtin_|\.)/.test(name) || (builtinNamed(name) && !has("no_builtin")))
    )
      throw voided(`a call to '${name}'`, "unsupported");
    this.#insistOnNonnull(declaration, args, types);
    this.#work += 30 + 10 * run.escaped.length;
    if (has("const") || has("pure")) {
      const sees = has("const") ? undefined : this.#visible(false);
      const inputs = inputsOfPureCall(call, this.#inspector, run.setup.buffers, sees);
      if (inputs === undefined && !run.replay) throw voided("an uninitialized value gets out");
      return this.#result(call, declaration, `${name} ${inputs}`);
    }

    const passed = this.#inspector.passed(types);
    const values = types.map((type, i) => ({ name: `argument ${i + 1}`, type, at: passed[i]! }));
    const plain = values.filter(
      ({ type }) => run.subject.comparesMemory || (type.kind !== "pointer" && !isAggregate(type)),
    );
    const groups = [[...plain, ...this.#visible(false)], run.escaped];
    const text = `a call of ${name}${types.length === 0 ? "" : ` with ${types.length} argument${types.length > 1 ? "s" : ""}`}`;
    const { event, places } = this.#event(text, groups);
    if (has("noreturn")) {
      this.#compareOutput();
      throw new Ended();
    }
    this.#endIfLong();
    const seed = `${run.trial.seed} ${run.count}`;
    const random = new Random(seed);
    const [writes, callsBack] = [new Random(run.trial.seed).chance(0.7), random.chance(0.4)];
    if (!run.replay && !has("access"))
      event.writes = this.#writes(event.picture, places, plain, writes, random);
    applyWrites(event.writes, places);
    this.#remember(event.picture, places);
    if (callsBack && !has("leaf") && !run.inCallback && !run.subject.hasRestrictCallee)
      this.#callBack();
    return resultType.kind === "void" ? undefined : this.#result(call, declaration, seed);
  }

  #writes(
    picture: Picture,
    places: Places,
    values: readonly Root[],
    changesValues: boolean,
    random: Random,
  ): Write[] {
    const outputs = values.flatMap(({ type }, i) =>
      type?.kind === "pointer" && !type.target.const
        ? picture.regions[i]!.links.map(({ to }) => to)
        : [],
    );
    const { hasConstLocals } = this.#run.subject;
    const all = scribble(
      picture,
      places,
      new Set(outputs),
      ({ storage }) => storage !== "stack" || !hasConstLocals,
      random,
    );
    return changesValues ? all : all.filter(({ region, at }) => places[region]!.unset?.[at]);
  }

  /** An external function may keep the pointers that it has seen. */
  #remember({ regions }: Picture, places: Places): void {
    const run = this.#run;
    if (run.subject.hasRestrictCallee) return;
    // A 32-bit pointer has too few tags to tell a frame or block from the next at its address.
    const tellsApart = this.#program.layout.pointerBits === 64;
    run.escaped = regions.flatMap(({ name, type, focus, storage, writable }, i) => {
      const place = places[i];
      if (!writable || (storage !== "variable" && !tellsApart)) return [];
      const at = place && "start" in place ? place.start + focus : 0;
      return { name: name.replace(/argument \d+$/, "an earlier call's argument"), type, at };
    });
  }

  /** An external function may call an exported one, and so reach `static` variables. */
  #callBack(): void {
    const run = this.#run;
    const [call] = run.setup.callbacks;
    const isRestricted = run.subject.definition.parameters.some(({ type }) => type.restrict);
    if (call?.definition.linkage !== "external" || isRestricted) return;
    run.inCallback = true;
    const { ended } = this.#call(call);
    run.inCallback = false;
    if (ended) throw ended;
  }

  /** A result that depends on the seed alone. */
  #result(
    { name, args, resultType }: ExternalCall,
    declaration: FunctionDeclaration | undefined,
    seed: string,
  ): Datum | undefined {
    const { trial, subject, setup } = this.#run;
    const random = new Random(`${trial.seed} ${seed}`);
    if (resultType.kind === "void") return undefined;
    if (isAggregate(resultType)) return new Uint8Array(resultType.size).fill(random.below(2));
    if (resultType.kind !== "pointer")
      return new Inputs(this.#machine, subject.constants, "none")
        .seed(`${trial.seed} ${seed}`, trial.temper)
        .value(resultType, name);
    const has = (pattern: RegExp): boolean =>
      !!declaration?.attributes.some((each) => pattern.test(each.name));
    if (trial.temper !== "tame" && !has(/^returns_nonnull$/) && random.chance(0.15)) return 0n;
    if (has(/^(alloc_align|assume_aligned)$/))
      throw voided(`a call to '${name}', which aligns`, "unsupported");
    if (has(/^(malloc|alloc_size)$/)) return this.#machine.allocate(1024);
    const returned = declaration?.type.parameters.findIndex(
      (type) => type.kind === "pointer" && type.target === resultType.target,
    );
    const own = returned === undefined ? undefined : args[returned];
    return own && random.chance(0.4) ? own : setup.spare;
  }

  #insistOnNonnull(
    callee: FunctionDeclaration | undefined,
    values: readonly Datum[],
    types: readonly Type[],
  ): void {
    const isForbidden = (i: number): boolean =>
      !!callee?.attributes.some(
        (each) =>
          each.name === "nonnull" &&
          (each.arguments.length === 0 || each.arguments.includes(i + 1)),
      );
    const isBroken = values.some(
      (value, i) => value === 0n && types[i]?.kind === "pointer" && isForbidden(i),
    );
    if (isBroken && !this.#run.replay) throw voided("a nonnull argument is null");
  }
}
