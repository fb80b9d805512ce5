/** Whether a function's frame can be given up, or used again, when a call starts. */
import {
  aliasing,
  blockOrder,
  callEffects,
  forEachOperand,
  isPlace,
  isValue,
  Region,
  walkOperand,
} from "../../../ir/index.ts";
import type {
  Aliasing,
  Block,
  Call,
  Draft,
  Func,
  Local,
  Operand,
  Statement,
} from "../../../ir/index.ts";

/** The lives of this many locals are followed. Any others count as always alive. */
const MOST_FOLLOWED = 256;

export class Frame {
  /** Why no call of the function is a tail call, if there is such a reason. */
  readonly obstacle: string | undefined;
  /** Every local that the function has in memory. */
  readonly locals = new Set<Local>();
  readonly #fn: Func;
  readonly #alias: Aliasing | undefined;
  /** A bit for each local whose address is taken. All that are not followed share the highest. */
  readonly #bits = new Map<Local, bigint>();
  /** The first local of each bit, to name in a reason. */
  readonly #owners: Local[] = [];
  readonly #inRegion = new Map<number, bigint>([
    [Region.escaped, 0n],
    [Region.lent, 0n],
  ]);
  #immortal = 1n << BigInt(MOST_FOLLOWED);
  /**
   * The locals whose address is stored, which no clobber ends: a second life can start with no
   * mention, as `fre` drops a `g = &x` that `g` still holds from the first.
   */
  #stored = 0n;
  #aliveAtStart: bigint[] | undefined;

  constructor(fn: Func) {
    this.#fn = fn;
    const addressed = new Set<Local>();
    let obstacle = fn.header.type.variadic ? "the caller is variadic" : undefined;
    for (const statement of fn.statements()) {
      obstacle ??= obstacleOf(fn, statement);
      forEachOperand(statement, (outer) => {
        const exposes = outer.kind === "address" || statement.kind === "asm";
        walkOperand(outer, (operand) => {
          if (operand.kind !== "local") return;
          this.locals.add(operand);
          if (exposes) addressed.add(operand);
        });
      });
    }
    this.obstacle = obstacle;
    if (obstacle || addressed.size === 0) return;
    const alias = (this.#alias = aliasing(fn));
    for (const local of addressed) {
      const bit = 1n << BigInt(Math.min(this.#owners.length, MOST_FOLLOWED));
      this.#owners.push(local);
      this.#bits.set(local, bit);
      if (local.isParameter) this.#immortal |= bit;
      const { regions } = alias.reference(local).targets;
      for (const [region, bits] of this.#inRegion) {
        if (regions & region) this.#inRegion.set(region, bits | bit);
      }
    }
    for (const statement of fn.statements()) {
      if (statement.kind === "store" && isValue(statement.operands[0]))
        this.#stored |= this.#pointedTo(statement.operands[0]);
    }
  }

  /** Why a call, standing at `at`, needs the frame; or nothing if it does not. */
  whyNeeded(call: Draft<Call>, at: Statement): string | undefined {
    if (this.obstacle || !this.#alias) return this.obstacle;
    const { reads, builtin } = callEffects(this.#fn, call);
    let open = reads === "anything" ? Region.escaped | Region.lent : 0;
    let [direct, reached] = [0n, 0n];
    for (const operand of call.operands) {
      if (isValue(operand) && operand.type.kind === "pointer") {
        if (builtin || reads === "nothing") open |= this.#alias.pointsTo(operand).open;
        direct |= this.#pointedTo(operand);
      } else if (!builtin && reads === "nothing") {
        // Nothing escapes to a `const` function, yet it can compare an address that is in a struct
        // or an integer with one in its own frame.
        if (isPlace(operand)) for (const bit of this.#bits.values()) reached |= bit;
        else if (operand.kind === "ssa") {
          open |= this.#alias.pointsTo(operand).open;
          reached |= this.#pointedTo(operand);
        }
      }
    }
    for (const [region, bits] of this.#inRegion) if (open & (region | Region.all)) reached |= bits;
    const needed = direct || (reached && reached & (this.#aliveBefore(at) | this.#immortal));
    if (needed === 0n) return undefined;
    const local = this.#owners[(needed & -needed).toString(2).length - 1]!;
    const what = local.isParameter ? "parameter" : "local";
    return `the callee might reach the ${what} '${local.name}', which is still live`;
  }

  #pointedTo(operand: Operand): bigint {
    if (operand.kind === "local") return this.#bits.get(operand) ?? 0n;
    if (operand.kind !== "address" && operand.kind !== "ssa") return 0n;
    let bits = 0n;
    for (const { local } of this.#alias!.pointsTo(operand).objects) {
      if (local) bits |= this.#bits.get(local) ?? 0n;
    }
    return bits;
  }

  /** A local is alive from any mention, also through a pointer, to the clobber that ends its life. */
  #after(statement: Statement, alive: bigint): bigint {
    if (statement.kind === "clobber") {
      const { lhs, endOfLife } = statement;
      const ended = endOfLife && lhs.kind === "local" ? (this.#bits.get(lhs) ?? 0n) : 0n;
      return alive & (~ended | this.#stored);
    }
    const note = (operand: Operand): void => void (alive |= this.#pointedTo(operand));
    forEachOperand(statement, (operand) => walkOperand(operand, note));
    return alive;
  }

  #aliveBefore(at: Statement): bigint {
    const block = this.#fn.blockOf(at);
    let alive = (this.#aliveAtStart ??= this.#solve())[block.id] ?? 0n;
    for (const statement of block.phis as Statement[]) alive = this.#after(statement, alive);
    for (const statement of block.statements) {
      if (statement.id === at.id) break;
      alive = this.#after(statement, alive);
    }
    return alive;
  }

  #solve(): bigint[] {
    const blocks = blockOrder(this.#fn).reversePostorder;
    const effects = new Map<Block, { born: bigint; kept: bigint }>();
    for (const block of blocks) {
      let [born, kept] = [0n, -1n];
      for (const statement of (block.phis as Statement[]).concat(block.statements)) {
        born = this.#after(statement, born);
        if (statement.kind === "clobber") kept = this.#after(statement, kept);
      }
      effects.set(block, { born, kept });
    }
    const atStart = Array.from({ length: this.#fn.blockLimit }, () => 0n);
    const pending = new Set(blocks);
    for (const block of pending) {
      pending.delete(block);
      const { born, kept } = effects.get(block)!;
      const atEnd = (atStart[block.id]! & kept) | born;
      for (const { to } of block.successors) {
        if ((atEnd & ~atStart[to.id]!) === 0n) continue;
        atStart[to.id]! |= atEnd;
        pending.add(to);
      }
    }
    return atStart;
  }
}

function obstacleOf(fn: Func, statement: Statement): string | undefined {
  if (statement.kind === "opaque") return "the caller has a statement that is not understood";
  if (statement.kind !== "call") return undefined;
  const { builtin, returnsTwice } = callEffects(fn, statement);
  if (returnsTwice || builtin?.name === "setjmp_setup") return "the caller uses setjmp";
  if (builtin?.allocation?.isArray) return "the caller has a variable-length array";
  if (builtin?.allocation?.region === "stack") return "the caller uses alloca";
  return undefined;
}
