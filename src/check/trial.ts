/** One call of one function on made-up inputs, and all that can be seen of it from outside. */
import {
  hasAttribute,
  type FunctionDeclaration,
  type FunctionDefinition,
  type Program,
  type Variable,
} from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { hasElements, type Type } from "../../ir/core/types.ts";
import { Random } from "../../ir/support/random.ts";
import { Machine, type Datum, type ExternalCall, type Stopped } from "../run/index.ts";
import { Inputs } from "./inputs.ts";
import { asReference, PROBE, withCallback } from "./instrument.ts";

export interface Trial {
  readonly definition: FunctionDefinition;
  readonly seed: string;
  readonly tame: boolean;
  readonly constants: readonly bigint[];
  /** The variables whose contents count. */
  readonly variables: readonly Variable[];
  readonly comparesMemory: boolean;
}

export interface Observation {
  /** The call as a user would write it. */
  readonly call: string;
  readonly stopped: Stopped | undefined;
  /** Each thing that was seen, such as "the result" or "the variable g", as text. */
  readonly seen: ReadonlyMap<string, string>;
}

/** Thrown through the machine by an external function that does not return. */
class Left extends Error {}

/** Thrown where the original does what a pass may assume that it does not, or we cannot do. */
class Unusable extends Error {
  readonly reason: Stopped["reason"];

  constructor(message: string, reason: Stopped["reason"] = "undefined behaviour") {
    super(message);
    this.reason = reason;
  }
}

const MOST_CALLS = 200;

/** Calls the functions of one program. */
export class TrialRunner {
  readonly #program: Program;
  readonly #machine: Machine;
  readonly #isReference: boolean;
  #trial!: Trial;
  #inputs!: Inputs;
  #calls: string[] = [];
  #spare = 0n;

  constructor(program: Program, original: Program, maxSteps: number) {
    this.#program = program;
    this.#isReference = program === original;
    this.#machine = new Machine(this.#isReference ? asReference(program) : withCallback(program), {
      addressesFrom: asReference(original),
      unknownFunction: (call) => this.#external(call),
      unknownVariables: "zero",
      trackUninitialized: this.#isReference,
      maxSteps,
      maxMemory: 64 * 2 ** 20,
    });
  }

  dispose(): void {
    this.#machine.dispose();
  }

  observe(trial: Trial): Observation {
    const machine = this.#machine;
    const { definition, variables } = trial;
    machine.reset();
    const random = new Random(trial.seed);
    const inputs = (this.#inputs = new Inputs(machine, random, trial.constants, trial.tame));
    this.#trial = trial;
    this.#calls = [];
    const values = definition.parameters.map(({ type, name }) => inputs.value(type, name));
    this.#spare = machine.allocate(1024);
    const settings: string[] = [];
    for (const { name, type, linkage, defined } of variables) {
      const address = machine.addressOf(name);
      const open = linkage === "external" && (!defined || random.chance(0.5));
      if (!open || !address) continue;
      inputs.fill(address, type, name, 1);
      if (type.kind === "integer") settings.push(`${name} = ${machine.load(address, type)}`);
    }
    const shown = definition.parameters.map(
      ({ name, type }, i) => `${name} = ${this.#show(values[i], type)}`,
    );
    const call = `${definition.name} (${shown.join(", ")})${settings.length > 0 ? ` with ${settings.join(", ")}` : ""}`;

    const seen = new Map<string, string>();
    try {
      this.#insistOnNonnull(definition, values, definition.type.parameters);
      const { outcome } = machine.call(definition.name, values);
      if (outcome.kind === "returned") this.#insistOnInitialized([definition.type.result]);
      if (outcome.kind === "stopped") return { call, stopped: outcome, seen };
      const ending = outcome.kind === "exited" ? `exit (${outcome.status})` : "abort ()";
      seen.set(
        "the result",
        outcome.kind === "returned" ? this.#show(outcome.value, definition.type.result) : ending,
      );
      if (outcome.kind === "returned")
        for (const [what, contents] of this.#memory()) seen.set(what, contents);
    } catch (error) {
      if (error instanceof Unusable) {
        const { message, reason } = error;
        return {
          call,
          seen,
          stopped: { kind: "stopped", reason, message, location: undefined, stack: [], depth: 0 },
        };
      }
      if (!(error instanceof Left)) throw error;
    }
    seen.set("the output", JSON.stringify(Buffer.from(machine.output().stdout).toString("latin1")));
    seen.set("the number of external calls", String(this.#calls.length));
    this.#calls.forEach((text, i) => seen.set(`external call ${i + 1}`, text));
    return { call, stopped: undefined, seen };
  }

  #insistOnNonnull(
    callee: FunctionDeclaration | undefined,
    values: readonly Datum[],
    types: readonly Type[],
  ): void {
    if (this.#isReference && breaksNonnull(callee, values, types))
      throw new Unusable("a nonnull argument is null");
  }

  /** Of the values in the probe, and of all memory that can be seen. */
  #insistOnInitialized(probed: readonly Type[]): void {
    if (!this.#isReference) return;
    const machine = this.#machine;
    const regions = [
      ...probed.slice(0, PROBE.slots).map((type, slot) => {
        const start = machine.addressOf(PROBE.name)! + BigInt(slot * PROBE.slotSize);
        return { start, size: type.size > PROBE.slotSize ? 0 : type.size, element: type };
      }),
      ...this.#inputs.buffers,
      ...this.#trial.variables.map(({ name, type }) => ({
        start: machine.addressOf(name),
        size: type.size,
        element: type,
      })),
    ];
    for (const { start, size, element } of regions) {
      if (!start || size === 0 || !machine.pointee(start) || !machine.holds(start, size)) continue;
      const unset = machine.uninitializedBits(start, size);
      const isPadding = (): boolean =>
        this.#showBytes(unset, element) === this.#showBytes(new Uint8Array(size), element);
      if (unset.some(Boolean) && !isPadding())
        throw new Unusable("an uninitialized value gets out");
    }
  }

  /** What is left in the buffers and variables. A buffer that was freed has no contents. */
  *#memory(fromOutside = false): Generator<[string, string]> {
    if (!this.#trial.comparesMemory) return;
    const machine = this.#machine;
    for (const { name, start, size, element } of this.#inputs.buffers) {
      if (machine.pointee(start) && machine.holds(start, size))
        yield [`the memory behind ${name}`, this.#showBytes(machine.read(start, size), element)];
    }
    for (const { name, type, linkage } of this.#trial.variables) {
      const bytes =
        fromOutside && linkage === "static"
          ? undefined
          : machine.addressOf(name)
            ? machine.readVariable(name)
            : undefined;
      if (bytes) yield [`the variable ${name}`, this.#showBytes(bytes, type)];
    }
  }

  /** Gives a result that depends on the call alone, and notes the call with the state it can see. */
  #external({ name, args, types, resultType }: ExternalCall): Datum | undefined {
    const declaration = symbolsOf(this.#program).function(name);
    const has = (attribute: string): boolean =>
      !!declaration && hasAttribute(declaration, attribute);
    const text = `${name} (${args.map((each, i) => this.#show(each, types[i]!)).join(", ")})`;
    if (this.#isReference && /^(__builtin_|\.)/.test(name))
      throw new Unusable(`a call to '${name}'`, "unsupported");
    this.#insistOnNonnull(declaration, args, types);
    this.#insistOnInitialized(types);
    const counts = !has("const") && !has("pure");
    if (counts) {
      const state = new Random([...this.#memory(true)].join()).below(2 ** 24).toString(16);
      this.#calls.push(`${text} with memory in state ${state}`);
    }
    if (has("noreturn") || this.#calls.length >= MOST_CALLS) throw new Left();
    if (resultType.kind === "void") return undefined;
    const random = new Random(`${this.#trial.seed} ${text} ${counts ? this.#calls.length : ""}`);
    if (resultType.kind === "pointer")
      return has("malloc") ? this.#machine.allocate(1024) : this.#spare;
    if (resultType.kind === "record") return new Uint8Array(resultType.size).fill(random.below(2));
    return new Inputs(this.#machine, random, this.#trial.constants, this.#trial.tame).value(
      resultType,
      name,
    );
  }

  #show(datum: Datum | undefined, type: Type): string {
    if (datum === undefined) return "nothing";
    if (datum instanceof Uint8Array) return `{ ${this.#showBytes(datum, type)} }`;
    if (typeof datum === "number") return Object.is(datum, -0) ? "-0" : String(datum);
    if (typeof datum === "bigint")
      return (type.kind === "pointer" && this.#showPointer(datum)) || String(datum);
    return `{ ${datum.map((lane) => this.#show(lane, hasElements(type) ? type.element : type)).join(", ")} }`;
  }

  /** Where a frame or a block from `malloc` lies is the program's own business. */
  #showPointer(pointer: bigint): string | undefined {
    const buffer = this.#inputs.buffers.find(
      ({ start, size }) => start <= pointer && pointer <= start + BigInt(size),
    );
    if (buffer)
      return `<buffer ${buffer.name}>${pointer === buffer.pointer ? "" : ` + ${pointer - buffer.pointer}`}`;
    const pointee = this.#machine.pointee(pointer);
    if (!pointee) return undefined;
    if (pointee.kind === "heap" || pointee.kind === "stack") return "<own memory>";
    const base = pointee.kind === "string" ? JSON.stringify(pointee.name) : `&${pointee.name}`;
    return pointee.offset === 0 ? base : `${base} + ${pointee.offset}`;
  }

  /** A row of objects of `type`, in hexadecimal, without their padding. */
  #showBytes(bytes: Uint8Array, type: Type): string {
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const parts: string[] = [];
    const add = (at: number, each: Type): void => {
      if (each.kind === "record" && each.definition.keyword === "struct") {
        for (const { offset, type: member, bitField } of each.definition.fields) {
          const start = at + (offset >> 3);
          if (!bitField) add(start, member);
          else {
            const word = buffer
              .subarray(start, start + 17)
              .reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
            parts.push(BigInt.asUintN(bitField.bits, word >> BigInt(offset & 7)).toString(16));
          }
        }
      } else if (each.kind === "array" && each.element.size > 1) {
        for (let i = 0; i < (each.length ?? 0); i++) add(at + i * each.element.size, each.element);
      } else if (each.kind === "pointer") {
        const pointer =
          each.size === 8 ? buffer.readBigUInt64LE(at) : BigInt(buffer.readUInt32LE(at));
        // A pointer to a dead frame points to nothing, wherever that frame was.
        parts.push(
          this.#showPointer(pointer) ?? (pointer < 4096n ? String(pointer) : "<own memory>"),
        );
      } else if (each.kind === "float" && (each.size === 4 || each.size === 8)) {
        parts.push(
          this.#show(each.size === 4 ? buffer.readFloatLE(at) : buffer.readDoubleLE(at), each),
        );
      } else {
        const size = each.kind === "float" && each.format === "x87" ? 10 : each.size;
        parts.push(buffer.toString("hex", at, at + size));
      }
    };
    if (type.size <= 1) return buffer.toString("hex");
    for (let at = 0; at + type.size <= buffer.length; at += type.size) add(at, type);
    return parts.join(" ");
  }
}

/** Whether a null pointer is passed where the `nonnull` attribute forbids it. */
function breaksNonnull(
  callee: FunctionDeclaration | undefined,
  values: readonly Datum[],
  types: readonly Type[],
): boolean {
  const isForbidden = (i: number): boolean =>
    !!callee?.attributes.some(
      (each) =>
        each.name === "nonnull" && (each.arguments.length === 0 || each.arguments.includes(i + 1)),
    );
  return values.some((value, i) => value === 0n && types[i]?.kind === "pointer" && isForbidden(i));
}
