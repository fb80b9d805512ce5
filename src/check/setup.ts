/** The calls of a trial, and the memory that they start from. */
import { cTypes } from "../../ir/core/layout.ts";
import type { FunctionDefinition } from "../../ir/core/program.ts";
import { voidType, type Type } from "../../ir/core/types.ts";
import { Random } from "../../ir/support/random.ts";
import type { Datum, Machine } from "../run/index.ts";
import { Inputs, wrapped, type MadeBuffer, type Temper } from "./inputs.ts";
import type { Subject } from "./subject.ts";

/** All that decides a trial. */
export interface Trial {
  readonly seed: string;
  readonly temper: Temper;
  /** By parameter or variable: another seed for it, or its very value. For a pointer, 0 is null and any other aliases. */
  readonly changes: Readonly<Record<string, string | bigint>>;
}

export interface PlannedCall {
  readonly definition: FunctionDefinition;
  readonly args: readonly Datum[];
  readonly variadicTypes: readonly Type[];
  /** As a user would write it. */
  readonly text: string;
}

export interface Setup {
  /** The subject's is number `own`. Those before it set `static` variables, and those after show them. */
  readonly calls: readonly PlannedCall[];
  readonly own: number;
  /** What an external function may call in turn. */
  readonly callbacks: readonly PlannedCall[];
  readonly buffers: readonly MadeBuffer[];
  /** What external functions return pointers to. */
  readonly spare: bigint;
  /** The variables that were set, as " with g = 1". */
  readonly settings: string;
  readonly contents: readonly { readonly at: bigint; readonly bytes: Uint8Array }[];
}

const SPARE_BYTES = 512;
const VARIADIC_ARGUMENTS = 6;
const LARGEST_SET = 1 << 22;

/** Fills the memory of a machine that was just reset. */
export function makeSetup(machine: Machine, subject: Subject, trial: Trial): Setup {
  const { definition, partners, variables, constants } = subject;
  const sharing = subject.hasRestrictCallee ? "none" : subject.strictAliasing ? "typed" : "any";
  const inputs = new Inputs(machine, constants, sharing);
  const random = new Random(trial.seed);
  const spare = inputs.allocate(
    "what an external function returned",
    voidType,
    SPARE_BYTES,
    0,
    false,
  );
  const start = (name: string): bigint | undefined => {
    const change = trial.changes[name];
    if (typeof change === "string") inputs.seed(change, "wild");
    else inputs.seed(`${trial.seed} ${name}${change ?? ""}`, trial.temper);
    return typeof change === "bigint" ? change : undefined;
  };

  const [settings, filled]: [string[], { start: bigint; size: number }[]] = [[], []];
  for (const { name, type, linkage, defined } of variables) {
    const address = machine.addressOf(name);
    const isOpen = !defined || random.chance(0.5) || name in trial.changes;
    if (linkage !== "external" || !address || type.size === 0 || type.size > LARGEST_SET) continue;
    const object = machine.inspector().objectAt(Number(address));
    if (typeof object !== "object" || !object.writable) continue;
    if (!type.volatile) inputs.offer(address, type);
    if (!isOpen) continue;
    const pinned = start(name);
    inputs.fill(address, type, name, 1);
    filled.push({ start: address, size: type.size });
    if (type.kind !== "integer") continue;
    if (pinned !== undefined) machine.store(address, type, wrapped(type, pinned));
    settings.push(`${name} = ${machine.load(address, type)}`);
  }

  const plan = (callee: FunctionDefinition, prefix: string): PlannedCall => {
    const args = callee.parameters.map(({ type, name }) => {
      const pinned = start(prefix + name);
      if (pinned !== undefined && type.kind === "integer") return wrapped(type, pinned);
      if (pinned === 0n && type.kind === "pointer") return pinned;
      const shared = pinned && type.kind === "pointer" ? inputs.shared(type) : undefined;
      return shared || inputs.value(type, name);
    });
    const shown = callee.parameters.map(
      ({ name, type }, i) => `${name} = ${show(args[i]!, type, inputs.buffers, machine)}`,
    );
    const { long } = cTypes(machine.program.layout);
    const variadicTypes = Array.from(
      { length: callee.type.variadic ? VARIADIC_ARGUMENTS : 0 },
      () => long,
    );
    const more = variadicTypes.map((type) => inputs.value(type, "..."));
    const text = `${callee.name} (${[...shown, ...more].join(", ")})`;
    return { definition: callee, args: [...args, ...more], variadicTypes, text };
  };
  const own = plan(definition, "");
  const some = (count: number, role: string): PlannedCall[] =>
    Array.from({ length: partners.length > 0 ? count : 0 }, (_, i) =>
      plan(random.pick(partners), `${role} ${i} `),
    );
  const [before, after, callbacks] = [
    some(random.below(3), "before"),
    some(2, "after"),
    some(1, "back"),
  ];
  return {
    calls: [...before, own, ...after],
    own: before.length,
    callbacks,
    buffers: inputs.buffers,
    spare: spare.pointer,
    settings: settings.length > 0 ? ` with ${settings.join(", ")}` : "",
    contents: [...inputs.buffers, ...filled].map(({ start: at, size }) => ({
      at,
      bytes: machine.read(at, size),
    })),
  };
}

/** Gives a machine that was just reset the memory of a setup; not if its heap lies elsewhere. */
export function restoreSetup(machine: Machine, { buffers, contents }: Setup): boolean {
  for (const { start, size } of buffers) if (machine.allocate(size) !== start) return false;
  for (const { at, bytes } of contents)
    if (machine.holds(at, bytes.length)) machine.write(at, bytes);
  return true;
}

/** An argument as text, in which the place of a frame or of a block from `malloc` does not show. */
export function show(
  datum: Datum,
  type: Type,
  buffers: readonly MadeBuffer[],
  machine: Machine,
): string {
  if (datum instanceof Uint8Array)
    return `{ ${Buffer.from(datum.subarray(0, 32)).toString("hex")} }`;
  if (typeof datum === "number") return Object.is(datum, -0) ? "-0" : String(datum);
  if (typeof datum !== "bigint") return `{ ${datum.join(", ")} }`;
  if (type.kind !== "pointer") return String(datum);
  const buffer = buffers.find(({ start, size }) => start <= datum && datum <= start + BigInt(size));
  if (buffer)
    return `<buffer ${buffer.name}>${datum === buffer.pointer ? "" : ` + ${datum - buffer.pointer}`}`;
  const pointee = machine.pointee(datum);
  if (!pointee) return String(datum);
  if (pointee.kind === "heap" || pointee.kind === "stack") return "<own memory>";
  if (pointee.kind === "string")
    return JSON.stringify(pointee.name.slice(pointee.offset).split("\0")[0]);
  return `&${pointee.name}${pointee.offset === 0 ? "" : ` + ${pointee.offset}`}`;
}
