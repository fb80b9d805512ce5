/** What GCC lowers nested functions to: trampolines, and jumps to a label of an outer function. */
import { argumentOffsets, cells, LABELS, TRANSFER } from "../abi.ts";
import { addressOf, fill } from "../runtime/memory.ts";
import { undefinedBehaviour, unsupported } from "../stop.ts";
import { labelNumber } from "../symbol-keys.ts";
import { routine, type Routines } from "./define.ts";
import type { Process } from "./process.ts";

export const nestedFunctionRoutines: Routines = {
  init_trampoline: routine("v:ppp", ({ memory }, trampoline, target, chain) => {
    memory.storeWord(trampoline, target);
    memory.storeWord(trampoline + memory.word, chain);
  }),
  adjust_trampoline: routine("p:p", ({ image }, trampoline) =>
    image.trampolineAt(addressOf(trampoline), (process) => callThrough(process, trampoline)),
  ),
  nonlocal_goto: routine("v:pp", jumpOutwards),
};

/** Passes the arguments on, with the static chain as the last. */
function callThrough({ memory, image, executor, layout }: Process, trampoline: number): void {
  const index = image.calleeAt(memory.loadWord(trampoline));
  const target = index === undefined ? undefined : image.callees[index]!.definition;
  if (index === undefined || !target)
    throw undefinedBehaviour("call through a pointer that points to no function");
  if (target.type.variadic) throw unsupported("a pointer to a variadic nested function");
  const offset = argumentOffsets(target.type.parameters, layout).at(-2)!;
  memory.setWordAt(TRANSFER + offset, memory.loadWord(trampoline + memory.word));
  if (memory.unset) fill(memory.unset, 0, TRANSFER + offset, memory.word);
  memory.view.setInt32(cells.argumentBytes, offset + memory.word, true);
  executor.call(index);
}

/** `saveArea` lies in the frame of the call that the jump goes back to. */
function jumpOutwards({ executor, memory }: Process, label: number, saveArea: number): never {
  const address = memory.readable(saveArea, memory.word);
  const owner = [...executor.activations()].findLast((each) => each.stackPointer <= address);
  if (owner) {
    const { stackPointer, plan } = owner;
    for (const [name, segment] of plan.segments.landings) {
      if (typeof name !== "string") continue;
      if (labelNumber(plan.definition, name) === addressOf(label) - LABELS)
        executor.jump({ stackPointer, unit: plan.id, segment }, 0);
    }
  }
  throw undefinedBehaviour("a nested function jumps to a label that is not active");
}
