/** Where a function's locals lie in its frame, and which of them pointers can reach. */
import { forEachChild, forEachOperand } from "../../../ir/core/operands.ts";
import { objectOf } from "../../../ir/core/places.ts";
import type { FunctionDefinition } from "../../../ir/core/program.ts";
import { calleeName, type Statement } from "../../../ir/core/statements.ts";
import type { Local, Operand } from "../../../ir/core/values.ts";
import { record, RED_ZONE, roundUp } from "../abi.ts";
import type { Nesting } from "../wasm/structure.ts";
import type { Segments } from "./segments.ts";

export interface FrameObject {
  readonly offset: number;
  /** Its number among the locals that have tags. The others are only ever accessed by name. */
  readonly tagged: number | undefined;
}

export class Frame {
  readonly objects = new Map<Local, FrameObject>();
  /** The tagged locals lie from the end of the record up to here. */
  readonly taggedEnd: number;
  readonly taggedCount: number;
  readonly objectsEnd: number;
  /** Whether the stack pointer moves after the prologue. */
  readonly grows: boolean;
  /**
   * The clobbers after which a local is never named again. After any other, its scope may be
   * entered anew, which nothing marks.
   */
  readonly finalClobbers = new Set<Statement>();
  align: number = 16;
  #end: number = record.size;

  constructor(definition: FunctionDefinition, segments: Segments, nesting: Nesting) {
    const lastMention = new Map<Local, Statement | undefined>();
    const escaping = new Set<Local>();
    let grows = definition.type.variadic;
    let current: Statement | undefined;
    const visit = (operand: Operand): void => {
      if (operand.kind === "local") lastMention.set(operand, current);
      else if (operand.kind === "mem" && operand.pointer.kind === "address")
        visit(operand.pointer.place);
      else {
        const object = operand.kind === "address" ? objectOf(operand.place) : undefined;
        if (object?.kind === "local") escaping.add(object);
        forEachChild(operand, visit);
      }
    };
    for (const index of nesting.order) {
      const { block, statements } = segments.list[index]!;
      const repeats = nesting.parent[index] !== 0 || nesting.loopEnd[index] !== 0;
      current = undefined;
      if (index === segments.first(block.id))
        for (const phi of block.phis) forEachOperand(phi, visit);
      for (const statement of statements) {
        current = repeats || segments.landings.size > 0 ? undefined : statement;
        forEachOperand(statement, visit);
        if (statement.kind === "call")
          grows ||= /alloca|stack_restore/.test(calleeName(statement) ?? "");
      }
    }
    this.grows = grows;

    let count = 0;
    for (const local of escaping) {
      this.objects.set(local, {
        offset: this.reserve(local.type.size + RED_ZONE, alignOf(local)),
        tagged: count++,
      });
      const last = lastMention.get(local);
      if (last?.kind === "clobber" && last.endOfLife && last.lhs === local)
        this.finalClobbers.add(last);
    }
    this.taggedCount = count;
    this.taggedEnd = count === 0 ? this.#end : roundUp(this.#end - RED_ZONE, 8);
    for (const local of lastMention.keys()) {
      if (escaping.has(local)) continue;
      this.objects.set(local, {
        offset: this.reserve(local.type.size, local.type.align),
        tagged: undefined,
      });
    }
    this.objectsEnd = this.#end;
  }

  reserve(size: number, align: number): number {
    this.align = Math.max(this.align, align);
    this.#end = roundUp(this.#end, align) + size;
    return this.#end - size;
  }

  get size(): number {
    return roundUp(this.#end, 16);
  }
}

/** GCC aligns large objects beyond their types, and its optimized code counts on it. */
function alignOf({ type }: Local): number {
  return Math.max(type.align, type.size >= 16 ? 16 : 8);
}
