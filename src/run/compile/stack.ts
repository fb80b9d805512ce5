/** Making, growing and leaving a frame. */
import { isAggregate } from "../../../ir/core/types.ts";
import {
  argumentOffsets,
  cells,
  host,
  OUT_OF_SCOPE,
  PLANE_SIZE,
  record,
  RED_ZONE,
  TAG_BIAS,
  tagMask,
  TAGS,
  TRANSFER,
  UNSET,
} from "../abi.ts";
import type { Clobber } from "../../../ir/core/statements.ts";
import {
  call,
  fillMemory,
  i32,
  loads,
  select,
  stores,
  when,
  type Code,
} from "../wasm/instructions.ts";
import type { Context } from "./context.ts";
import {
  copyBytes,
  copyRange,
  fillBytes,
  forgetTypes,
  makePointer,
  markSet,
  narrowed,
} from "./memory.ts";
import { receive, sizeOf, spotOfLocal, tagOfLocal } from "./operands.ts";
import { startWatching } from "./promises.ts";
import { addressAt, fixed, shifted, ZERO } from "./representation.ts";

const number = i32.constant;
const markOf = (tag: Code): Code => i32.xor(tag, number(TAG_BIAS));
const tagsAt = (base: Code): Code => addressAt({ base, offset: TAGS });

/** Finds the frame from `c.top`. */
export function findFrame(c: Context): void {
  const { size, align } = c.plan.frame;
  c.emit(
    c.base.set(i32.and(i32.sub(c.top.get, number(Math.min(size, PLANE_SIZE))), number(-align))),
  );
}

function claimStack(c: Context, address: Code, currentRecord: Code): void {
  c.emit(
    when(
      i32.ltS(address, loads.i32(ZERO, cells.stackMark)),
      call(host.growStack, address, currentRecord, ZERO),
    ),
  );
  c.emit(stores.i32(address, number(c.plan.id), record.unit));
  c.emit(stores.i32(address, c.top.get, record.caller));
}

/** The first of `count` tags that differ from those given out last. */
function takeTags(c: Context, count: number): Code {
  const first = c.keep("i32", loads.i32(ZERO, cells.nextTag));
  c.emit(stores.i32(ZERO, i32.add(first, number((count | 1) * 2)), cells.nextTag));
  return first;
}

export function enterFunction(c: Context): void {
  const { frame } = c.plan;
  claimStack(c, c.base.get, c.top.get);
  if (frame.grows) c.emit(c.stackPointer.set(c.base.get));
  if (frame.taggedCount > 0) c.emit(c.firstTag.set(takeTags(c, frame.taggedCount)));
  markSet(c, { base: c.base.get, offset: record.size }, frame.objectsEnd - record.size, false);
  for (const [local, { offset, tagged }] of frame.objects) {
    if (tagged === undefined) continue;
    fillBytes(
      c,
      { base: c.base.get, offset: TAGS + offset },
      markOf(tagOfLocal(c, tagged)),
      local.type.size,
    );
    forgetTypes(c, { base: c.base.get, offset }, local.type.size);
    c.endStatement();
  }
  startWatching(c);
  observeCreation(c, c.base.get, number(frame.objectsEnd));
  if (c.linker.observed) c.emit(c.probe({ kind: "entry" }, ZERO));
  c.attempt(() => takeArguments(c));
}

function observeCreation(c: Context, address: Code, size: Code): void {
  if (c.linker.observed) c.emit(c.probe({ kind: "created" }, address, size));
}

function takeArguments(c: Context): void {
  const { definition, frame, shared } = c.plan;
  const { parameters, defaultNames } = definition;
  const offsets = argumentOffsets(
    parameters.map((parameter) => parameter.type),
    c.layout,
  );
  const names = new Map(defaultNames.map((name) => [name.variable, name]));
  parameters.forEach((parameter, i) => {
    const from = fixed(TRANSFER + offsets[i]!);
    const name = names.get(parameter);
    const size = sizeOf(parameter.type);
    if (name && shared.has(name) && !isAggregate(name.type)) receive(c, name, from);
    if (frame.objects.has(parameter)) copyBytes(c, spotOfLocal(c, parameter), from, size);
    c.endStatement();
  });
  if (!definition.type.variadic) return;
  const size = c.keep("i32", loads.i32(ZERO, cells.argumentBytes));
  const { address, pointer } = allocate(c, size, 64);
  copyRange(c, address, number(TRANSFER), size);
  c.emit(c.varargs.set(c.word.add(pointer, c.word.constant(offsets.at(-1)!))));
  const rest = i32.sub(size, number(offsets.at(-1)!));
  c.emit(stores.i32(c.base.get, select(i32.gtS(rest, ZERO), rest, ZERO), c.plan.varargsOffset + 8));
}

/** Takes `size` bytes, an `i32` below `PLANE_SIZE`, from the stack. */
export function allocate(c: Context, size: Code, align: number): { address: Code; pointer: Code } {
  const { stackPointer } = c;
  const room = i32.sub(i32.sub(stackPointer.get, size), number(RED_ZONE));
  const address = c.keep("i32", i32.and(room, number(-Math.max(align, 16))));
  const lowest = c.keep("i32", i32.sub(address, number(record.size)));
  c.emit(stores.i32(stackPointer.get, c.site(), record.site));
  claimStack(c, lowest, stackPointer.get);
  c.emit(stackPointer.set(lowest));
  const tag = c.keep("i32", i32.or(i32.and(takeTags(c, 1), number(tagMask(c.layout))), number(1)));
  c.emit(fillMemory(tagsAt(address), markOf(tag), size));
  if (c.linker.tracksUnset)
    c.emit(fillMemory(addressAt({ base: address, offset: UNSET }), number(0xff), size));
  forgetTypes(c, { base: address, offset: 0 }, [size]);
  observeCreation(c, address, size);
  return { address, pointer: makePointer(c, tag, address) };
}

/** Gives back what was allocated since the stack pointer had the value `saved`, a word. */
export function restoreStack(c: Context, saved: Code): void {
  const { stackPointer } = c;
  const address = c.keep("i32", narrowed(c, saved));
  c.undefinedIf(
    i32.gtU(address, c.base.get),
    "the stack is restored to a level that was not saved",
  );
  const size = i32.sub(address, stackPointer.get);
  c.emit(
    when(i32.gtS(size, ZERO), [
      fillMemory(tagsAt(stackPointer.get), ZERO, size),
      stackPointer.set(address),
    ]),
  );
}

/** Ends the life of all that is in the frame. */
export function leaveFunction(c: Context): void {
  const { grows, taggedEnd } = c.plan.frame;
  if (grows)
    c.emit(fillMemory(tagsAt(c.stackPointer.get), ZERO, i32.sub(c.base.get, c.stackPointer.get)));
  fillBytes(c, { base: c.base.get, offset: TAGS + record.size }, ZERO, taggedEnd - record.size);
}

export function clobber(c: Context, statement: Clobber): void {
  const { lhs } = statement;
  if (lhs.kind !== "local" || lhs.type.size === 0) return;
  const spot = spotOfLocal(c, lhs);
  markSet(c, spot, lhs.type.size, false);
  forgetTypes(c, spot, lhs.type.size);
  if (c.plan.frame.finalClobbers.has(statement))
    fillBytes(c, shifted(spot, TAGS), number(OUT_OF_SCOPE), lhs.type.size);
}
