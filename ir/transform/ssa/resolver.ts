import { dominators, type DominatorTree } from "../../analysis/dominators.ts";
import type { Block } from "../../function/block.ts";
import type { Func } from "../../function/func.ts";
import type { Phi } from "../../core/statements.ts";
import type { SsaName, Value } from "../../core/values.ts";

const LONGEST_WAY_BACK = 16;

/** Something that is given a value in several blocks. */
export interface Assigned {
  /** Its value at the end of each block that sets it. */
  readonly outgoing: ReadonlyMap<Block, Value>;
  /** Makes the result of a new phi. */
  newName(): SsaName;
  /** Its value where no block has set it. */
  initial(): Value;
  /** If known: the blocks at whose start its value is wanted, there or further on. */
  readonly liveIn?: ReadonlySet<Block> | undefined;
}

/**
 * Finds the value that a variable has anywhere in a function, adding only the phis that are asked
 * for. The CFG must stay as it is meanwhile.
 *
 * Phis can stand only on the iterated dominance frontier of the blocks that set the variable.
 * That frontier is first searched below their common dominator alone, which is all that the
 * repair of a copied block needs, so the work stays near the copy.
 */
export class ValueResolver {
  readonly #fn: Func;
  readonly #variable: Assigned;
  readonly #tree: DominatorTree;
  readonly #phis = new Map<Block, SsaName>();
  readonly #unfilled: Phi[] = [];
  /** The block below which `#joins` is complete. */
  #top: Block;
  #joins = new Set<Block>();
  /** From each position in the tree's preorder on, the nearest dominator that sets or joins. */
  #starts: number[] = [];
  #owners: (Block | undefined)[] = [];

  constructor(fn: Func, variable: Assigned) {
    this.#fn = fn;
    this.#variable = variable;
    const tree = (this.#tree = dominators(fn));
    const setters = this.#setters().sort((a, b) => tree.position(a) - tree.position(b));
    const isLocal = setters.length > 0 && !variable.liveIn;
    this.#top = isLocal ? tree.common(setters[0]!, setters.at(-1)!)! : fn.entry;
    this.#findJoins();
  }

  /** The value before the first statement of a block. */
  atStart(block: Block): Value {
    return this.#finish(this.#find(block, true, true)!);
  }

  atEnd(block: Block): Value {
    return this.#finish(this.#find(block, false, true)!);
  }

  /** As `atStart`, but nothing if that needs a new phi or name: what a debug bind may ask. */
  existingAtStart(block: Block): Value | undefined {
    const { liveIn, outgoing } = this.#variable;
    // Joins were not looked for where the value is dead, so only a straight way back is safe.
    for (let steps = 0; liveIn && !liveIn.has(block); steps++) {
      if (block.predecessors.length !== 1 || steps === LONGEST_WAY_BACK) return undefined;
      block = block.predecessors[0]!.from;
      if (outgoing.has(block)) return outgoing.get(block);
    }
    return this.#find(block, true, false);
  }

  #setters(): Block[] {
    return [...this.#variable.outgoing.keys()].filter((block) => this.#tree.position(block) >= 0);
  }

  #findJoins(): void {
    const tree = this.#tree;
    const marked = new Set(this.#setters());
    const onlyTop = marked.size === 1 && marked.has(this.#top);
    this.#joins = new Set();
    for (const block of onlyTop ? [] : marked) {
      for (const join of tree.frontier(block)) {
        if (join === this.#top || !tree.dominates(this.#top, join)) continue;
        if (this.#variable.liveIn?.has(join) === false) continue;
        this.#joins.add(join);
        marked.add(join);
      }
    }
    this.#starts = [-1];
    this.#owners = [undefined];
    const open: Block[] = [];
    const closeUpTo = (position: number): void => {
      while (open.length > 0 && tree.lastDominated(open.at(-1)!) < position) {
        this.#starts.push(tree.lastDominated(open.pop()!) + 1);
        this.#owners.push(open.at(-1));
      }
    };
    for (const block of [...marked].sort((a, b) => tree.position(a) - tree.position(b))) {
      closeUpTo(tree.position(block));
      open.push(block);
      this.#starts.push(tree.position(block));
      this.#owners.push(block);
    }
    closeUpTo(Infinity);
  }

  #nearestMarked(block: Block | undefined): Block | undefined {
    const position = block ? this.#tree.position(block) : -1;
    let [low, high] = [0, this.#starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.#starts[middle]! <= position) low = middle;
      else high = middle - 1;
    }
    return this.#owners[low];
  }

  #find(block: Block, atStart: boolean, mayAdd: boolean): Value | undefined {
    const { outgoing } = this.#variable;
    if (!atStart && outgoing.has(block)) return outgoing.get(block);
    const joinsHere = this.#joins.has(block);
    const source = joinsHere ? block : this.#nearestMarked(this.#tree.parent(block));
    if (!source) {
      if (this.#top === this.#fn.entry || this.#tree.position(block) < 0) {
        return mayAdd ? this.#variable.initial() : undefined;
      }
      this.#top = this.#fn.entry;
      this.#findJoins();
      return this.#find(block, atStart, mayAdd);
    }
    const known = (joinsHere ? undefined : outgoing.get(source)) ?? this.#phis.get(source);
    if (known || !mayAdd) return known;
    const name = this.#variable.newName();
    this.#phis.set(source, name);
    this.#unfilled.push(this.#fn.addPhi(source, name, () => name));
    return name;
  }

  #finish(value: Value): Value {
    for (let phi = this.#unfilled.pop(); phi; phi = this.#unfilled.pop()) {
      for (const edge of this.#fn.blockOf(phi).predecessors) {
        this.#fn.setPhiArgument(phi, edge, this.#find(edge.from, false, true)!);
      }
    }
    return value;
  }
}
