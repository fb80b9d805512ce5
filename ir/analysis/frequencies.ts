/**
 * How often each block runs in one call of its function, from the probabilities of the edges.
 *
 * Cycles are collapsed from the inside out, as in Wu and Larus's method: one that is re-entered
 * with probability p runs 1 / (1 - p) times. A union-find forest holds each block's frequency
 * relative to its cycle's header, so deep nests cost no more than shallow ones. Unlike natural
 * loops, these cycles may be irreducible: what enters one sideways counts as entering its header.
 */
import type { Func } from "../function/func.ts";
import { ENTRY, type FunctionDefinition } from "../core/program.ts";
import { integers } from "../support/table.ts";

/** Indexed by block id. The entry block has 1, and a block that cannot be reached has 0. */
export type Frequencies = Float64Array;

interface Branch {
  readonly to: number;
  readonly probability?: number | undefined;
}

interface Flow {
  readonly from: number;
  readonly probability: number;
}

/** GCC's `max-predicted-iterations`: no loop is expected to go round more often. */
const MOST_ITERATIONS = 100;
/** Keeps the product of a very deep nest finite. */
const CEILING = 1e150;
/** The count that GCC gives to the hottest block of a function. */
const HOTTEST_COUNT = 2 ** 30;
const LEAST_ENTRY_COUNT = 16;

/** The edges of a block that have no probability share what the others leave. */
export function blockFrequencies(fn: Func | FunctionDefinition): Frequencies {
  const successors: (readonly Branch[])[] = [];
  for (const block of fn.blocks) {
    successors[block.id] = block.successors.map(({ to, probability }) => ({
      to: typeof to === "number" ? to : to.id,
      probability,
    }));
  }
  const search = searchDepthFirst(successors);
  const { preorder, postorder, rank, encloses } = search;
  const { entering, returning } = classifyEdges(successors, search);
  const forest = new WeightedForest(successors.length);
  const iterations = new Float64Array(successors.length).fill(1);
  const inflow = (flows: readonly Flow[]): number =>
    flows.reduce((sum, { from, probability }) => sum + forest.weight(from) * probability, 0);
  const collapse = (header: number, members: readonly number[]): void => {
    for (const member of members) {
      forest.link(member, header, inflow(entering[member]!) * iterations[member]!);
    }
  };

  for (const header of preorder.toReversed()) {
    if (returning[header]!.length === 0) continue;
    const members = new Set(returning[header]!.map(({ from }) => forest.root(from)));
    members.delete(header);
    for (const member of members) {
      const inside: Flow[] = [];
      for (const flow of entering[member]!) {
        const isInside = encloses(header, flow.from);
        (isInside ? inside : entering[header]!).push(flow);
        if (isInside && forest.root(flow.from) !== header) members.add(forest.root(flow.from));
      }
      entering[member] = inside;
    }
    collapse(
      header,
      [...members].toSorted((a, b) => rank[b]! - rank[a]!),
    );
    iterations[header] = 1 / Math.max(1 - inflow(returning[header]!), 1 / (MOST_ITERATIONS + 1));
  }
  const outermost = postorder.filter((block) => block !== ENTRY && forest.root(block) === block);
  collapse(ENTRY, outermost.toReversed());

  const frequencies = new Float64Array(successors.length);
  for (const block of preorder) frequencies[block] = forest.weight(block);
  return frequencies;
}

/** Whether branch prediction has run on the function, here or in GCC. */
export function hasProfile({ blocks }: FunctionDefinition): boolean {
  return blocks.some((block) => block.successors.some((edge) => edge.probability !== undefined));
}

/** The `local count` of each block, by id: frequencies scaled as GCC scales them. */
export function localCounts(fn: Func | FunctionDefinition): Float64Array {
  const frequencies = blockFrequencies(fn);
  const hottest = frequencies.reduce((a, b) => Math.max(a, b), 1);
  const scale = Math.max(HOTTEST_COUNT / hottest, LEAST_ENTRY_COUNT);
  return frequencies.map((each) => Math.min(Math.round(each * scale), Number.MAX_SAFE_INTEGER));
}

interface Search {
  readonly preorder: readonly number[];
  readonly postorder: readonly number[];
  /** Each block's place in `postorder`. */
  readonly rank: Int32Array;
  /** Whether `inner` is `outer`, or was first reached through it. */
  readonly encloses: (outer: number, inner: number) => boolean;
}

function searchDepthFirst(successors: readonly (readonly Branch[])[]): Search {
  const [preorder, postorder]: [number[], number[]] = [[ENTRY], []];
  const entered = integers(successors.length);
  const rank = integers(successors.length);
  const taken = integers(successors.length);
  const stack: number[] = [ENTRY];
  entered[ENTRY] = 1;
  while (stack.length > 0) {
    const block = stack.at(-1)!;
    const next = successors[block]![taken[block]!++]?.to;
    if (next === undefined) rank[block] = postorder.push(stack.pop()!) - 1;
    else if (entered[next] === 0) {
      entered[next] = preorder.push(next);
      stack.push(next);
    }
  }
  const encloses = (outer: number, inner: number): boolean =>
    entered[outer]! <= entered[inner]! && rank[outer]! >= rank[inner]!;
  return { preorder, postorder, rank, encloses };
}

/** The edges into each block: those that close a cycle, and the others. */
function classifyEdges(
  successors: readonly (readonly Branch[])[],
  { preorder, encloses }: Search,
): { entering: Flow[][]; returning: Flow[][] } {
  const entering = Array.from(successors, (): Flow[] => []);
  const returning = Array.from(successors, (): Flow[] => []);
  for (const from of preorder) {
    const branches = successors[from]!;
    const given = branches.reduce((sum, { probability }) => sum + (probability ?? 0), 0);
    const unset = branches.filter(({ probability }) => probability === undefined).length;
    for (const { to, probability = Math.max(1 - given, 0) / unset } of branches) {
      (encloses(to, from) ? returning : entering)[to]!.push({ from, probability });
    }
  }
  return { entering, returning };
}

/** Union-find in which each link multiplies. */
class WeightedForest {
  readonly #parents: Int32Array;
  readonly #factors: Float64Array;

  constructor(size: number) {
    this.#parents = integers(size).map((_, node) => node);
    this.#factors = new Float64Array(size).fill(1);
  }

  link(root: number, parent: number, factor: number): void {
    this.#parents[root] = parent;
    this.#factors[root] = Math.min(factor, CEILING);
  }

  root(node: number): number {
    const parents = this.#parents;
    const path: number[] = [];
    for (; parents[parents[node]!] !== parents[node]; node = parents[node]!) path.push(node);
    const root = parents[node]!;
    for (const each of path.toReversed()) {
      this.link(each, root, this.#factors[each]! * this.#factors[parents[each]!]!);
    }
    return root;
  }

  /** The product of the links from a node to its root. */
  weight(node: number): number {
    this.root(node);
    return this.#factors[node]!;
  }
}
