/**
 * Under `-frounding-math` the rounding mode is a hidden operand, which a call or an `asm` may set.
 *
 *     fesetround (FE_UPWARD);    _1 = a / b;    _2 = a / b;    // _2 is _1
 *     fesetround (FE_DOWNWARD);  _3 = a / b;                   // _3 is not
 */
import type { Draft, Statement } from "../core/statements.ts";
import type { Block } from "../function/block.ts";
import type { Func } from "../function/func.ts";
import { callEffects, dependsOnRounding } from "./effects.ts";
import { blockOrder } from "./order.ts";

/** Tells which statements of a function round alike. It holds while statements stay where they are. */
export class RoundingModes {
  readonly #fn: Func;
  /** By statement id. Absent if the function has one mode throughout. */
  readonly #modes: ReadonlyMap<number, string> | undefined;
  #strangers = 0;

  constructor(fn: Func) {
    this.#fn = fn;
    const varies =
      fn.semantics.roundingMath &&
      fn.blocks.some((block) => block.statements.some((each) => maySetMode(fn, each)));
    this.#modes = varies ? findModes(fn) : undefined;
  }

  /** Whether a statement might give another result elsewhere in the function. */
  pins(statement: Draft): boolean {
    return this.#modes !== undefined && dependsOnRounding(this.#fn, statement);
  }

  /** A text that two statements share only if they round alike. Empty unless it `pins` them. */
  of(statement: Draft): string {
    if (!this.pins(statement)) return "";
    const { id = -1 } = statement as Partial<Statement>;
    return this.#modes!.get(id) ?? `unknown ${this.#strangers++}`;
  }
}

/** A mode is named after the statement that set it, or the block at which several meet. */
function findModes(fn: Func): Map<number, string> {
  const modes = new Map<number, string>();
  const atEnd = new Map<Block, string>();
  for (const block of blockOrder(fn).reversePostorder) {
    const [first, ...others] = block.predecessors.map((edge) => atEnd.get(edge.from));
    let mode = first && others.every((each) => each === first) ? first : `from bb ${block.id}`;
    for (const statement of block.statements) {
      modes.set(statement.id, mode);
      if (maySetMode(fn, statement)) mode = `after ${statement.id}`;
    }
    atEnd.set(block, mode);
  }
  return modes;
}

function maySetMode(fn: Func, statement: Statement): boolean {
  if (statement.kind === "call") return callEffects(fn, statement).writes === "anything";
  return statement.kind === "asm" || statement.kind === "opaque";
}
