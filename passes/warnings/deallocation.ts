/** `-Wfree-nonheap-object`, `-Wmismatched-dealloc` and `-Wuse-after-free`. */
import {
  builtins,
  calleeName,
  isValue,
  postDominators,
  statementDominates,
} from "../../ir/index.ts";
import type { Call, Note, Pointee, SsaName, Statement, Value } from "../../ir/index.ts";
import { bracketed, directCalls, nameOfObject, sourceName, type Warner } from "./warner.ts";

/** How many uses of freed pointers are looked at in one function. */
const MOST_USES = 100_000;

export function checkDeallocation(warner: Warner, call: Call): void {
  const pointer = freedBy(warner, call);
  const pointees = pointer ? warner.sizes.pointees(pointer, call) : [];
  const faults = pointees.map((pointee) => faultOf(warner, call, pointee));
  const [fault] = faults;
  if (!fault || faults.includes(undefined)) return;
  warner.warn(fault.warning, call, `'${sourceName(call)}' called on ${fault.what}`, fault.notes);
}

export function checkUsesAfterFree(warner: Warner): void {
  const { fn } = warner;
  const level = warner.level("use-after-free");
  let budget = MOST_USES;
  for (const call of directCalls(fn)) {
    const pointer = freedBy(warner, call);
    if (pointer?.kind !== "ssa" || !builtins.named(sourceName(call))?.frees) continue;
    const derived: SsaName[] = [pointer];
    for (const name of derived) {
      if ((budget -= fn.useCount(name)) < 0) return;
      for (const use of fn.uses(name)) {
        if (use.kind === "phi" || use.kind === "clobber" || use.id === call.id) continue;
        if (use.kind === "assign" && use.lhs.type.kind === "pointer" && use.op !== "cond") {
          if (use.operands.length === 1 || use.op === "pointer_plus") derived.push(use.lhs);
          continue;
        }
        if (!statementDominates(fn, call, use) || hasFailed(warner, call, use)) continue;
        const isSure = postDominators(fn).dominates(fn.blockOf(use), fn.blockOf(call));
        const isEquality = "op" in use && (use.op === "eq" || use.op === "ne");
        if (level < (isEquality ? 3 : isSure ? 1 : 2)) continue;
        const variable = (name.variable ?? pointer.variable)?.name;
        const subject = variable === undefined ? "pointer" : `pointer '${variable}'`;
        const message = `${subject} ${isSure ? "" : "may be "}used after '${sourceName(call)}'`;
        warner.warn("use-after-free", use, message, at(call, `call to '${sourceName(call)}' here`));
      }
    }
  }
}

/** A `realloc` that gives null leaves the old block alone. */
function hasFailed({ sizes }: Warner, { lhs }: Call, use: Statement): boolean {
  return lhs?.kind === "ssa" && (sizes.interval(lhs, use)?.max ?? 0n) === 0n;
}

function freedBy({ fn, settings }: Warner, call: Call): Value | undefined {
  const name = calleeName(call)!;
  const isStandard = builtins.of(call, fn.program)?.frees;
  const index = isStandard ? 0 : settings.deallocators.get(name);
  const pointer = index === undefined ? undefined : call.operands[index];
  return pointer && isValue(pointer) && pointer.type.kind === "pointer" ? pointer : undefined;
}

interface Fault {
  readonly warning: "free-nonheap-object" | "mismatched-dealloc";
  readonly what: string;
  readonly notes: readonly Note[];
}

function faultOf(warner: Warner, release: Call, pointee: Pointee): Fault | undefined {
  const { origin, call, offset } = pointee;
  const warning = "free-nonheap-object";
  if (origin.kind !== "ssa") {
    const name = nameOfObject(pointee);
    const what = name ? `unallocated object '${name}'` : "a pointer to an unallocated object";
    return { warning, what, notes: warner.objectNote("object", { pointee, member: undefined }) };
  }
  if (!call) return undefined;
  const notes = at(call, `returned from '${sourceName(call)}'`);
  if (builtins.of(call, warner.fn.program)?.allocation?.region === "stack")
    return { warning, what: "pointer to an unallocated object", notes };
  const partners = deallocatorsOf(warner, call);
  if (partners.length === 0) return undefined;
  // A function that reallocates takes what its own deallocators take.
  const isPartner = [sourceName(release), ...deallocatorsOf(warner, release)].some((name) =>
    partners.includes(name),
  );
  if (!isPartner) {
    const what = "pointer returned from a mismatched allocation function";
    return { warning: "mismatched-dealloc", what, notes };
  }
  if (offset.min <= 0n && offset.max >= 0n) return undefined;
  return { warning, what: `pointer with nonzero offset ${bracketed(offset)}`, notes };
}

function deallocatorsOf({ fn }: Warner, allocation: Call): string[] {
  if (builtins.of(allocation, fn.program)?.allocation) return ["free"];
  const attributes = fn.program.function(calleeName(allocation) ?? "")?.attributes ?? [];
  return attributes
    .filter((each) => each.name === "malloc" && each.arguments.length > 0)
    .map((each) => String(each.arguments[0]).replace(/^__builtin_/, ""));
}

function at({ location }: Statement, message: string): Note[] {
  return location ? [{ message, location }] : [];
}
