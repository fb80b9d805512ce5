/**
 * Which threads may pass the header of a loop. Until the loop passes are done, loops must keep
 * their shape. At any time threading must come to an end, so it may not follow a counter round a
 * loop or turn a loop more than once: either would peel one more iteration with each run.
 */
import { blockOrder, dominators, loops, scopeOfPath } from "../../../ir/index.ts";
import type { Block, Edge, Func, Loop, Phi, Ranges, SsaName, Value } from "../../../ir/index.ts";
import type { Thread } from "./thread.ts";

export type LoopVerdict =
  | { readonly kind: "plain" }
  /** It goes round a loop to a switch. */
  | { readonly kind: "machine" }
  /** It enters a loop at a case of its switch, which is worth it only in a state machine. */
  | { readonly kind: "machine entry" }
  | { readonly kind: "refused"; readonly reason: string };

const PLAIN: LoopVerdict = { kind: "plain" };
const LARGEST_CYCLE = 64;

function refused(reason: string): LoopVerdict {
  return { kind: "refused", reason };
}

export class LoopRules {
  readonly #fn: Func;
  readonly #ranges: Ranges;
  readonly #loopsDone: boolean;
  #irreducible: Set<Block> | undefined;
  readonly #heads = new Map<Block, boolean>();
  readonly #counters = new Map<Phi, boolean>();

  constructor(fn: Func, ranges: Ranges, loopsDone: boolean) {
    this.#fn = fn;
    this.#ranges = ranges;
    this.#loopsDone = loopsDone;
  }

  /** Whether a back edge leads to a block. */
  isHead(block: Block): boolean {
    if (block.predecessors.length < 2) return false;
    let answer = this.#heads.get(block);
    if (answer === undefined) {
      this.#heads.set(block, (answer = block.predecessors.some(blockOrder(this.#fn).isBackEdge)));
    }
    return answer;
  }

  /** Whether a path through a header can be of use, where the branch depends on `names`. */
  mayPass(header: Block, names: readonly SsaName[], isSwitch: boolean): boolean {
    return names.some((name) => {
      const phi = this.#fn.definition(name);
      if (phi?.kind !== "phi" || this.#fn.blockOf(phi) !== header) return false;
      return isSwitch || !this.#isCounter(phi);
    });
  }

  judge(thread: Thread): LoopVerdict {
    const { edges, taken } = thread;
    const { isBackEdge } = blockOrder(this.#fn);
    const [crossing, ...others] = edges.filter(({ to }) => this.isHead(to));
    if (!crossing) return PLAIN;
    if (others.length > 0) return refused("Path crosses loops");
    const loop = loops(this.#fn).loopOf(crossing.to);
    if (loop?.header !== crossing.to || !this.#isReducible(loop)) {
      return refused("Path enters an irreducible loop");
    }
    const goesRound = isBackEdge(crossing);
    const branchesIn = hasWayBack(loop, edges, crossing);
    const leaves = !loop.contains(taken.to) && !branchesIn;
    const isSwitch = taken.from.terminator!.kind === "switch";
    if (leaves && this.#loopsDone) return PLAIN;
    if (!goesRound && !isSwitch) {
      if (!this.#loopsDone) return refused(leaves ? "Path peels loop" : "Path rotates loop");
      return mayRotate(loop, taken) ? PLAIN : refused("Path peels loop");
    }
    if (!leaves && !isSwitch && !this.#loopsDone) {
      return refused("Threading through latch before loop opts would change the loop's shape");
    }
    if (!leaves && !isSwitch && (branchesIn || !this.#closesLoop(thread, loop))) {
      return refused("Path would enter its loop sideways");
    }
    const atHeader = (phi: Phi): boolean => this.#fn.blockOf(phi) === loop.header;
    const isCounter = (phi: Phi): boolean => atHeader(phi) && this.#isCounter(phi);
    if (!this.#stepsThroughCases(taken, loop) && !this.#holdsWithout(thread, isCounter)) {
      return refused("Path follows a counter round its loop");
    }
    if (!goesRound) return { kind: "machine entry" };
    if (!leaves && this.#holdsWithout(thread, atHeader)) {
      return refused("Path would copy a loop for a test that does not change in it");
    }
    return isSwitch ? { kind: "machine" } : PLAIN;
  }

  /** Whether the target of a thread through a latch comes to head the loop, or one inside it. */
  #closesLoop({ edges, taken }: Thread, { latches }: Loop): boolean {
    const entry = edges[0]!;
    if (latches.length === 1 && latches[0] === entry) return true;
    return dominators(this.#fn).dominates(taken.to, entry.from);
  }

  #isReducible({ header }: Loop): boolean {
    this.#irreducible ??= new Set(loops(this.#fn).irreducible.map((edge) => edge.to));
    return !this.#irreducible.has(header);
  }

  #holdsWithout({ edges, taken }: Thread, ignores: (phi: Phi) => boolean): boolean {
    return this.#ranges.knownEdge(taken.from, scopeOfPath(this.#ranges, edges, ignores)) === taken;
  }

  /** `state++` in a state machine: it can be followed, as the cases run out. */
  #stepsThroughCases(taken: Edge, loop: Loop): boolean {
    const fn = this.#fn;
    if (!taken.cases?.every(({ low, high }) => low === high) || taken.cases.length > 1)
      return false;
    let definition = fn.definition(taken.from.terminator!.operands[0] as Value);
    if (definition?.kind === "assign" && definition.op === "convert") {
      definition = fn.definition(definition.operands[0]!);
    }
    return definition?.kind === "phi" && fn.blockOf(definition) === loop.header;
  }

  #isCounter(phi: Phi): boolean {
    let answer = this.#counters.get(phi);
    if (answer === undefined)
      this.#counters.set(phi, (answer = isComputedFromItself(this.#fn, phi)));
    return answer;
  }
}

/** Whether a copy of the header, or of a block after it, would branch into the loop. */
function hasWayBack(loop: Loop, edges: readonly Edge[], crossing: Edge): boolean {
  return edges
    .slice(edges.indexOf(crossing) + 1)
    .some((edge) => edge.from.successors.some((side) => side !== edge && loop.contains(side.to)));
}

/** Rotation moves an exit test from the top of a loop to its bottom, if none is there yet. */
function mayRotate(loop: Loop, taken: Edge): boolean {
  const exits = (block: Block): boolean => block.successors.some(({ to }) => !loop.contains(to));
  const testsAtBottom = loop.latches.some(({ from }) =>
    exits(from.last || from.predecessors.length !== 1 ? from : from.predecessors[0]!.from),
  );
  return taken.from === loop.header && exits(loop.header) && !testsAtBottom;
}

/** Whether arithmetic leads from a phi back to it. Too large a search counts as yes. */
function isComputedFromItself(fn: Func, phi: Phi): boolean {
  const passedOn = new Set<Value>([phi.lhs]);
  const computedFrom = new Set<Value>();
  let phis = 0;
  for (const value of passedOn) {
    const definition = fn.definition(value);
    if (definition?.kind !== "phi" && definition?.kind !== "assign") continue;
    const isPlain = definition.kind === "phi" || ["copy", "convert"].includes(definition.op);
    for (const operand of definition.operands) {
      if (operand.kind === "ssa") (isPlain ? passedOn : computedFrom).add(operand);
    }
    if (definition.kind === "phi" && ++phis > LARGEST_CYCLE) return true;
  }
  for (const value of computedFrom) {
    if (value === phi.lhs || computedFrom.size > LARGEST_CYCLE) return true;
    const definition = fn.definition(value);
    if (definition?.kind !== "phi" && definition?.kind !== "assign") continue;
    for (const operand of definition.operands)
      if (operand.kind === "ssa") computedFrom.add(operand);
  }
  return false;
}
