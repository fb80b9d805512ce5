/** Puts into words why and where a program was stopped. */
import type { Location } from "../../../ir/core/location.ts";
import { FREED, OUT_OF_SCOPE, STACK_TOP, TAG_BIAS } from "../abi.ts";
import type { StackFrame, Stopped } from "../api.ts";
import { undefinedBehaviour, unsupported, type Stop } from "../stop.ts";
import { describeAccess, type Executor } from "./executor.ts";
import type { Image } from "./image.ts";
import { addressOf, tagOf, type BadAccess, type Memory } from "./memory.ts";

const MOST_FRAMES = 30;
/** A pointer below this is taken to be null plus an offset. */
const NULL_PAGES = 0x100000;

export function explainAccess(
  { pointer, size, writes }: BadAccess,
  memory: Memory,
  image: Image,
  executor: Executor,
): Stop {
  const address = addressOf(pointer);
  const mark = memory.tags[address];
  const object = image.objectAt(address);
  const say = (kind: string, where: string = ""): Stop =>
    undefinedBehaviour(`${kind}: ${describeAccess(size, writes)}${where}`);
  if (pointer < NULL_PAGES) return say("access through a null pointer");
  if (mark === FREED)
    return say("access after the life of an object", " in a block that was freed");
  if (mark === OUT_OF_SCOPE)
    return say("access after the life of an object", " in a local whose scope has ended");
  if (
    address >= executor.stackMark &&
    address < executor.stackPointer &&
    tagOf(pointer) % 2 === 1 &&
    executor.stackPointer < STACK_TOP
  ) {
    return say("access after the life of an object", " in a frame that is gone");
  }
  if (object && tagOf(object.pointer) === tagOf(pointer)) {
    if (object.unavailable) return unsupported(object.unavailable);
    const name = object.key.startsWith("s") ? "a string" : `'${object.key.slice(1)}'`;
    if (writes && mark === (tagOf(pointer) ^ TAG_BIAS) && tagOf(pointer) % 2 === 0)
      return say("write to constant data", ` in ${name}`);
    return say(
      "access outside an object",
      ` at offset ${pointer - object.pointer} of ${name}, which has ${object.size} bytes`,
    );
  }
  return say(
    "access outside an object",
    mark === (tagOf(pointer) ^ TAG_BIAS) ? " crosses its end" : ", or after its life",
  );
}

export function describeStop({ reason, message }: Stop, executor: Executor): Stopped {
  const stack: StackFrame[] = [];
  let depth = 0;
  const add = (name: string, location: Location | undefined): void => {
    if (depth++ < MOST_FRAMES) stack.push({ function: name, location });
  };
  for (const { plan, site } of executor.activations()) {
    let location = site?.statement?.location;
    for (; location?.inlined; location = location.inlined.at) add(location.inlined.from, location);
    add(plan.definition.name, location ?? plan.definition.location);
  }
  return { kind: "stopped", reason, message, location: stack[0]?.location, stack, depth };
}
