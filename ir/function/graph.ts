import { MultiDirectedGraph } from "graphology";
import type { Block, Edge } from "./block.ts";

/** Nodes are keyed by block id, as text. */
export type Cfg = MultiDirectedGraph<{ block: Block }, { edge: Edge }>;

/** The graphology form of a CFG. It follows the function's edits, and refuses anyone else's. */
export class CfgMirror {
  readonly graph: Cfg = new MultiDirectedGraph({ allowSelfLoops: true });
  readonly #keys = new Map<Edge, string>();
  #edgesMade = 0;
  #open = false;

  constructor(blocks: readonly Block[]) {
    const methods = this.graph as unknown as Record<string, unknown>;
    for (const name of Object.getOwnPropertyNames(baseOf(this.graph))) {
      if (
        !/^(add|merge|update|drop)(Node|\w*Edge(WithKey)?)$|^(clear(Edges)?|import)$/.test(name)
      ) {
        continue;
      }
      const method = methods[name] as (...parameters: unknown[]) => unknown;
      const guarded = (...parameters: unknown[]): unknown => {
        if (this.#open) return method.apply(this.graph, parameters);
        throw new TypeError(
          `fn.cfg.${name} would leave phis behind; use fn.addEdge and its kin, or fn.cfg.copy ()`,
        );
      };
      Object.defineProperty(this.graph, name, { value: guarded });
    }
    for (const block of blocks) this.addBlock(block);
    for (const block of blocks) for (const edge of block.successors) this.addEdge(edge);
  }

  #change(edit: () => void): void {
    this.#open = true;
    edit();
    this.#open = false;
  }

  addBlock(block: Block): void {
    this.#change(() => this.graph.addNode(String(block.id), { block }));
  }

  removeBlock(block: Block): void {
    this.#change(() => this.graph.dropNode(String(block.id)));
  }

  addEdge(edge: Edge): void {
    const key = `e${this.#edgesMade++}`;
    this.#keys.set(edge, key);
    const [from, to] = [String(edge.from.id), String(edge.to.id)];
    this.#change(() => this.graph.addEdgeWithKey(key, from, to, { edge }));
  }

  removeEdge(edge: Edge): void {
    this.#change(() => this.graph.dropEdge(this.#keys.get(edge)));
    this.#keys.delete(edge);
  }
}

/** The prototype that holds graphology's methods. */
function baseOf(graph: object): object {
  while (!Object.hasOwn(graph, "addNode")) graph = Object.getPrototypeOf(graph) as object;
  return graph;
}
