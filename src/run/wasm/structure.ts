/**
 * Writes any control-flow graph with WebAssembly's nested blocks and loops. The nodes are put in
 * an order in which each loop is contiguous. An edge forward leaves a block that ends at its
 * target, and an edge back repeats a loop. An edge into the middle of a loop notes its target in
 * a local and goes to the header, which sends it on.
 */
import type { Body, Label } from "./body.ts";
import { i32, UNREACHABLE } from "./instructions.ts";
import { branchOnValue } from "./switch.ts";

/** Nodes are numbered from 0, the entry, which no edge leads to. */
export type Graph = readonly (readonly number[])[];

export interface Nesting {
  /** The reachable nodes, with each loop contiguous and its header first. */
  readonly order: readonly number[];
  /** Where each node is in `order`. */
  readonly position: Int32Array;
  /** The header of the innermost loop around each node, not counting one that it heads; or 0. */
  readonly parent: Int32Array;
  /** For a header, the position after its loop. For other nodes, 0. */
  readonly loopEnd: Int32Array;
}

export interface GraphWriter {
  /** Writes a node. Every way through it must end in a `jump`, or leave the function. */
  node(node: number, jump: (to: number) => void): void;
  /** Writes what every round of a loop starts with. */
  loopHeader(node: number): void;
}

export function writeGraph(body: Body, graph: Graph, writer: GraphWriter): void {
  const { order, position, parent, loopEnd } = nest(graph);
  const contains = (header: number, node: number): boolean =>
    position[header]! <= position[node]! && position[node]! < loopEnd[header]!;
  /** The loops that an edge enters past their headers, innermost first. */
  const enteredSideways = (from: number, to: number): number[] => {
    const headers: number[] = [];
    for (let loop = parent[to]!; loop !== 0 && !contains(loop, from); loop = parent[loop]!) {
      headers.push(loop);
    }
    return headers;
  };

  const members = new Map<number, number[]>();
  /** By header: for each target of a side entry, the member of the loop that leads there. */
  const routes = new Map<number, Map<number, number>>();
  for (const node of order) {
    if (node !== 0) entryOf(members, parent[node]!, () => []).push(node);
    for (const to of graph[node]!) {
      let next = to;
      for (const header of enteredSideways(node, to)) {
        entryOf(routes, header, () => new Map()).set(to, next);
        next = header;
      }
    }
  }

  const destination = body.newLocal("i32");
  const before: Label[] = [];
  const repeat: Label[] = [];
  const open: number[] = [];
  const opensAt = blockOpenings(
    graph,
    order,
    position,
    members,
    routes,
    (from, to) => enteredSideways(from, to).at(-1) ?? to,
  );

  for (const node of order) {
    if (node !== 0) body.close();
    const openBlocks = (level: number): void => {
      for (const member of opensAt.get(level)?.get(node) ?? []) before[member] = body.openBlock();
    };
    openBlocks(parent[node]!);
    if (loopEnd[node] !== 0) {
      repeat[node] = body.openLoop();
      open.push(node);
      openBlocks(node);
      if (routes.has(node)) sendOn(routes.get(node)!);
      writer.loopHeader(node);
    }
    writer.node(node, (to) => {
      if (position[to]! <= position[node]!) return body.branch(repeat[to]!);
      const outermost = enteredSideways(node, to).at(-1);
      if (outermost !== undefined) body.emit(destination.set(i32.constant(to)));
      body.branch(before[outermost ?? to]!);
    });
    while (open.length > 0 && loopEnd[open.at(-1)!] === position[node]! + 1) {
      body.close();
      open.pop();
    }
  }
  body.emit(UNREACHABLE);

  function sendOn(route: ReadonlyMap<number, number>): void {
    body.when(destination.get, () => {
      const target = body.borrow("i32");
      body.emit([target.set(destination.get), destination.set(i32.constant(0))]);
      const deeper = body.openBlock();
      const casesFor = (arrives: boolean): Parameters<typeof branchOnValue>[2] =>
        [...route]
          .filter(([to, next]) => (to === next) === arrives)
          .map(([to, next]) => ({ low: BigInt(to), high: BigInt(to), label: before[next]! }));
      const value = { code: target.get, as: i32, signed: false };
      branchOnValue(body, value, casesFor(true), deeper);
      body.close();
      const further = casesFor(false);
      body.emit(destination.set(target.get));
      if (further.length > 0) branchOnValue(body, value, further, further[0]!.label);
      body.release([target]);
    });
  }
}

/**
 * By loop (0 for none) and then by node: the members whose blocks open there, outermost first.
 * Opening them late keeps the nesting shallow, which engines compile faster.
 */
function blockOpenings(
  graph: Graph,
  order: readonly number[],
  position: Int32Array,
  members: ReadonlyMap<number, readonly number[]>,
  routes: ReadonlyMap<number, ReadonlyMap<number, number>>,
  landing: (from: number, to: number) => number,
): Map<number, Map<number, number[]>> {
  const firstSource = Int32Array.from(position);
  const note = (from: number, to: number): void => {
    firstSource[to] = Math.min(firstSource[to]!, position[from]!);
  };
  for (const from of order) for (const to of graph[from]!) note(from, landing(from, to));
  for (const [header, route] of routes) for (const next of route.values()) note(header, next);

  const openings = new Map<number, Map<number, number[]>>();
  for (const [level, list] of members) {
    // The nodes at which a block of this level can open without cutting across another.
    const candidates = [level];
    const byNode = new Map<number, number[]>();
    for (const member of list) {
      while (position[candidates.at(-1)!]! > firstSource[member]!) candidates.pop();
      entryOf(byNode, candidates.at(-1)!, () => []).push(member);
      candidates.push(member);
    }
    for (const each of byNode.values()) each.reverse();
    openings.set(level, byNode);
  }
  return openings;
}

/** Finds the loops, from the inside out, and orders the nodes by them. */
export function nest(graph: Graph): Nesting {
  const rough = reversePostorder(graph);
  const position = new Int32Array(graph.length).fill(-1);
  rough.forEach((node, i) => (position[node] = i));
  const predecessors = graph.map((): number[] => []);
  for (const from of rough) for (const to of graph[from]!) predecessors[to]!.push(from);

  const parent = new Int32Array(graph.length);
  const size = new Int32Array(graph.length).fill(1);
  const isHeader = new Uint8Array(graph.length);
  const merged = Int32Array.from(graph, (_, node) => node);
  const outermost = (node: number): number => {
    while (merged[node] !== node) node = merged[node] = merged[merged[node]!]!;
    return node;
  };
  for (const header of rough.toReversed()) {
    const inside = (node: number): boolean => position[node]! >= position[header]!;
    const work = predecessors[header]!.filter(inside);
    const entries = predecessors[header]!.filter((node) => !inside(node));
    isHeader[header] = Number(work.length > 0);
    for (let node = work.pop(); node !== undefined; node = work.pop()) {
      const member = outermost(node);
      if (member === header) continue;
      merged[member] = parent[member] = header;
      size[header]! += size[member]!;
      for (const from of predecessors[member]!) (inside(from) ? work : entries).push(from);
    }
    predecessors[header] = entries;
  }

  const order: number[] = [];
  const loopEnd = new Int32Array(graph.length);
  const nextFree = new Int32Array(graph.length);
  for (const node of rough) {
    const at = nextFree[parent[node]!]!;
    nextFree[parent[node]!]! += size[node]!;
    position[node] = at;
    if (!isHeader[node]) continue;
    nextFree[node] = at + 1;
    loopEnd[node] = at + size[node]!;
  }
  order.length = rough.length;
  for (const node of rough) order[position[node]!] = node;
  return { order, position, parent, loopEnd };
}

function reversePostorder(graph: Graph): number[] {
  const nextEdge = new Int32Array(graph.length).fill(-1);
  const finished: number[] = [];
  const stack = [0];
  nextEdge[0] = 0;
  for (let node = stack.at(-1); node !== undefined; node = stack.at(-1)) {
    const to = graph[node]![graph[node]!.length - ++nextEdge[node]!];
    if (to === undefined) finished.push(stack.pop()!);
    else if (nextEdge[to] === -1) {
      nextEdge[to] = 0;
      stack.push(to);
    }
  }
  return finished.toReversed();
}

function entryOf<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (!value) map.set(key, (value = make()));
  return value;
}
