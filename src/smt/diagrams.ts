/** Reduced ordered binary decision diagrams. A function is a node's number, doubled; odd negates. */

export const FALSE = 0;
export const TRUE = 1;

/** Thrown when the diagrams have taken all the steps that they were given. */
export class TooLarge {}

const TERMINAL = 2 ** 30;

export class Diagrams {
  /** Level, low edge and high edge of each node. A low edge is never negated. */
  #nodes = new Int32Array(3 * 1024);
  #count = 1;
  #unique = new Int32Array(2048);
  /** The three operands and the result of recent calls of `choose`. */
  #recent = new Int32Array(4 * 1024);
  #stepsLeft: number;

  constructor(steps: number) {
    this.#stepsLeft = steps;
    this.#nodes[0] = TERMINAL;
  }

  /** Lower levels are tested first. */
  variable(level: number): number {
    return this.#node(level, FALSE, TRUE);
  }

  and(a: number, b: number): number {
    return a < b ? this.choose(a, b, FALSE) : this.choose(b, a, FALSE);
  }

  or(a: number, b: number): number {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  xor(a: number, b: number): number {
    return a < b ? this.choose(a, b ^ 1, b) : this.choose(b, a ^ 1, a);
  }

  /** `f ? g : h`. It recurses once for each level. */
  choose(f: number, g: number, h: number): number {
    if (f <= TRUE) return f === TRUE ? g : h;
    if (g >> 1 === f >> 1) g = g === f ? TRUE : FALSE;
    if (h >> 1 === f >> 1) h = h === f ? FALSE : TRUE;
    if (g === h) return g;
    if (g <= TRUE && h <= TRUE) return f ^ h;
    if (f & 1) return this.choose(f ^ 1, h, g);
    if (h & 1) return this.choose(f, g ^ 1, h ^ 1) ^ 1;

    const key = hash(f, g, h);
    let recent = this.#recent;
    let at = (key << 2) & (recent.length - 1);
    if (recent[at] === f && recent[at + 1] === g && recent[at + 2] === h) return recent[at + 3]!;
    if (--this.#stepsLeft < 0) throw new TooLarge();

    const nodes = this.#nodes;
    const level = Math.min(nodes[(f >> 1) * 3]!, nodes[(g >> 1) * 3]!, nodes[(h >> 1) * 3]!);
    const low = this.choose(
      branch(nodes, f, level, 1),
      branch(nodes, g, level, 1),
      branch(nodes, h, level, 1),
    );
    const high = this.choose(
      branch(nodes, f, level, 2),
      branch(nodes, g, level, 2),
      branch(nodes, h, level, 2),
    );
    const result = this.#node(level, low, high);
    recent = this.#recent;
    at = (key << 2) & (recent.length - 1);
    recent[at] = f;
    recent[at + 1] = g;
    recent[at + 2] = h;
    recent[at + 3] = result;
    return result;
  }

  /** The levels to set for `f` to hold, where the first ones stay clear if they can. */
  witness(f: number): Set<number> {
    const set = new Set<number>();
    while (f > TRUE) {
      const level = this.#nodes[(f >> 1) * 3]!;
      const low = branch(this.#nodes, f, level, 1);
      if (low === FALSE) set.add(level);
      f = low === FALSE ? branch(this.#nodes, f, level, 2) : low;
    }
    return set;
  }

  #node(level: number, low: number, high: number): number {
    if (low === high) return low;
    if (low & 1) return this.#node(level, low ^ 1, high ^ 1) ^ 1;
    if (this.#count * 3 === this.#nodes.length) this.#grow();
    const slot = this.#slot(level, low, high);
    if (this.#unique[slot] === 0) {
      const at = this.#count * 3;
      this.#nodes[at] = level;
      this.#nodes[at + 1] = low;
      this.#nodes[at + 2] = high;
      this.#unique[slot] = this.#count++;
    }
    return this.#unique[slot]! * 2;
  }

  /** Where a node is in the table, or where it belongs. */
  #slot(level: number, low: number, high: number): number {
    const nodes = this.#nodes;
    const mask = this.#unique.length - 1;
    for (let slot = hash(level, low, high) & mask; ; slot = (slot + 1) & mask) {
      const at = this.#unique[slot]! * 3;
      if (at === 0 || (nodes[at] === level && nodes[at + 1] === low && nodes[at + 2] === high))
        return slot;
    }
  }

  #grow(): void {
    const nodes = new Int32Array(this.#nodes.length * 4);
    nodes.set(this.#nodes);
    this.#nodes = nodes;
    this.#unique = new Int32Array(this.#unique.length * 4);
    this.#recent = new Int32Array(this.#recent.length * 4);
    for (let i = 1; i < this.#count; i++)
      this.#unique[this.#slot(nodes[i * 3]!, nodes[i * 3 + 1]!, nodes[i * 3 + 2]!)] = i;
  }
}

/** What `f` is when the variable at `level` is clear (side 1) or set (side 2). */
function branch(nodes: Int32Array, f: number, level: number, side: 1 | 2): number {
  const at = (f >> 1) * 3;
  return nodes[at] === level ? nodes[at + side]! ^ (f & 1) : f;
}

function hash(a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35);
  return (mixed ^ (mixed >>> 15)) & 0xfffffff;
}
