/** Finds the paths that decide a branch, by walking back from it: GCC's backward threader. */
import { blockFrequencies, blockOrder, scopeOfPath } from "../../../ir/index.ts";
import type {
  Block,
  BlockOrder,
  Edge,
  Frequencies,
  Func,
  Ranges,
  SsaName,
  Statement,
  Value,
} from "../../../ir/index.ts";
import type { PassContext } from "../../pass.ts";
import { copiedSize, copiesBranch, flowAlong, weightOf, whyNotThreadable } from "./cost.ts";
import { LoopRules } from "./loop-rules.ts";
import type { Limits, Thread } from "./thread.ts";

/** How many of the names that a branch depends on are followed back. */
const MOST_NAMES = 32;

/** The end of a path, to which a search adds earlier blocks. */
interface Tail {
  /** Its first block, and the edges from there to the branch. */
  readonly block: Block;
  readonly edges: readonly Edge[];
  /** What the branch depends on at the end of `block`. */
  readonly names: readonly SsaName[];
  /** The statements after `block` that would surely be copied. */
  readonly size: number;
  readonly hasJoin: boolean;
  /** Whether a branch would be copied with it. */
  readonly hasBranch: boolean;
  /** Whether it passes the header of a loop. */
  readonly hasHead: boolean;
}

export class ThreadFinder {
  /** By the edge that each starts with. */
  readonly threads = new Map<Edge, Thread>();
  /** Edges that their branch takes on every path. */
  readonly decided: Edge[] = [];
  /** The branches whose search met a thread, and may find more once that is carried out. */
  readonly unfinished = new Set<Statement>();
  readonly #fn: Func;
  readonly #ranges: Ranges;
  readonly #limits: Limits;
  readonly #context: PassContext;
  readonly #order: BlockOrder;
  readonly #statements = new Map<Block, Statement[]>();
  readonly #obstacles = new Map<Block, string | undefined>();
  readonly #rules: LoopRules;
  #frequencies: Frequencies | undefined;

  constructor(fn: Func, ranges: Ranges, limits: Limits, context: PassContext) {
    this.#fn = fn;
    this.#ranges = ranges;
    this.#limits = limits;
    this.#context = context;
    this.#order = blockOrder(fn);
    this.#rules = new LoopRules(fn, ranges, limits.loopsDone);
  }

  readonly frequencies = (): Frequencies => (this.#frequencies ??= blockFrequencies(this.#fn));

  /** Looks at the branch that ends a block, if one does. */
  search(block: Block): void {
    const ranges = this.#ranges;
    const names = ranges.facts.testedBy(block);
    // A long computation can hide that the branch depends on a phi of its own block.
    const mayDiffer = block.hasPhis || names.some((name) => this.#mayDiffer(name));
    if (names.length === 0 || !mayDiffer) return;
    const branch = block.terminator!;
    const end = ranges.facts.endOf(block);
    const isGuarded = names.some((name) => ranges.facts.innermost(name, end));
    const always = isGuarded ? ranges.knownEdge(block) : undefined;
    if (always) {
      if (!this.#context.allow(branch)) return;
      this.#context.dump.detail`  Every path to bb ${block} takes ${always}`;
      this.decided.push(always);
      return;
    }

    const entries: Thread[] = [];
    let isMachine = false;
    for (const thread of this.#decidingPaths(block, names)) {
      const verdict = this.#rules.judge(thread);
      if (verdict.kind === "refused") this.#decline(thread, verdict.reason);
      else if (verdict.kind === "machine entry") entries.push(thread);
      else if (this.#register(thread, verdict.kind === "machine")) {
        isMachine ||= verdict.kind === "machine";
      }
    }
    for (const thread of entries) {
      if (isMachine) this.#register(thread, true);
      else this.#decline(thread, "Path rotates loop");
    }
  }

  /** Whether what is known of a name can depend on the path. */
  #mayDiffer(name: SsaName): boolean {
    return this.#ranges.facts.testCount(name) > 1 || this.#fn.definition(name)?.kind === "phi";
  }

  /** The shortest first. A path is worth asking about only where it starts into a join. */
  #decidingPaths(last: Block, tested: readonly SsaName[]): Thread[] {
    const limits = this.#limits;
    const ranges = this.#ranges;
    const isSwitch = last.terminator!.kind === "switch";
    const most = isSwitch ? limits.machineStatements : limits.statements;
    const found: Thread[] = [];
    const tails: Tail[] = [
      {
        block: last,
        edges: [],
        names: tested,
        size: 0,
        hasJoin: false,
        hasBranch: false,
        hasHead: false,
      },
    ];
    const joins = new Set<Block>();
    let steps = limits.searchSteps;
    for (const tail of tails) {
      const { block } = tail;
      if (steps-- <= 0) break;
      const isJoin = block.predecessors.length > 1;
      const isHead = this.#rules.isHead(block);
      if (isHead && tail.hasHead) continue;
      const { names, size } = this.#passBack(tail, last);
      // A thread that is sure to be declined is sought at the nearest join only, to tell why.
      const cost = tail.hasBranch && !isSwitch && !limits.forSize ? size * limits.scale : size;
      const isOpen = cost <= most && (!isHead || this.#rules.mayPass(block, names, isSwitch));
      if (names.length === 0 || (!isOpen && (tail.hasJoin || !isJoin))) continue;
      if (isJoin && !joins.has(block) && joins.size < limits.blocks) {
        joins.add(block);
        steps += block.predecessors.length;
      }
      for (const edge of block.predecessors) {
        if (this.#order.position(edge.from) < 0) continue;
        if (this.threads.has(edge)) {
          this.unfinished.add(last.terminator!);
          continue;
        }
        const edges = [edge, ...tail.edges];
        const { earlier, tells } = this.#crossBack(names, edge);
        const taken = isJoin && tells && ranges.knownEdge(last, scopeOfPath(ranges, edges));
        if (taken) found.push({ edges, taken });
        else if (isOpen && this.#mayExtend(edges, earlier)) {
          const [hasJoin, hasHead] = [tail.hasJoin || isJoin, tail.hasHead || isHead];
          const hasBranch = tail.hasBranch || edge.from.successors.length > 1;
          tails.push({
            block: edge.from,
            edges,
            names: earlier,
            size,
            hasJoin,
            hasBranch,
            hasHead,
          });
        }
      }
    }
    return found;
  }

  #mayExtend(edges: readonly Edge[], names: readonly SsaName[]): boolean {
    const { from, isAbnormal } = edges[0]!;
    return (
      edges.length < this.#limits.blocks &&
      !isAbnormal &&
      from !== this.#fn.entry &&
      from.successors.length <= this.#limits.statements + 2 &&
      names.some((name) => this.#mayDiffer(name) || this.#fn.definition(name)?.kind === "assign") &&
      !edges.some((edge) => edge.to === from)
    );
  }

  /** What the branch depends on after the phis of a tail's first block, and the tail's size. */
  #passBack(tail: Tail, last: Block): { names: SsaName[]; size: number } {
    const { block } = tail;
    let statements = this.#statements.get(block);
    if (!statements) this.#statements.set(block, (statements = block.statements));
    const names = tail.names.slice();
    let { size } = tail;
    // A long block is never copied, and is walked only for its own branch.
    if (block !== last && statements.length > this.#limits.machineStatements + MOST_NAMES) {
      return { names: [], size };
    }
    for (let i = statements.length - (block === last ? 2 : 1); i >= 0; i--) {
      const statement = statements[i]!;
      const at = statement.lhs ? names.indexOf(statement.lhs as SsaName) : -1;
      if (at < 0) {
        size += weightOf(statement, block);
        continue;
      }
      names.splice(at, 1);
      if (statement.kind !== "assign") continue;
      for (const operand of statement.operands) addName(names, operand);
    }
    return { names, size };
  }

  /** What the branch depends on before an edge, and whether the edge tells anything of that. */
  #crossBack(names: readonly SsaName[], edge: Edge): { earlier: SsaName[]; tells: boolean } {
    const fn = this.#fn;
    const { facts } = this.#ranges;
    const [before, after] = [facts.endOf(edge.from), facts.startOf(edge.to)];
    const earlier: SsaName[] = [];
    let tells = false;
    for (const name of names) {
      const definition = fn.definition(name);
      if (definition?.kind === "phi" && fn.blockOf(definition) === edge.to) {
        addName(earlier, definition.operands[edge.index]!);
        tells = true;
      } else {
        addName(earlier, name);
        tells ||=
          facts.innermost(name, before) !== facts.innermost(name, after) ||
          facts.testedBy(edge.from).includes(name);
      }
    }
    return { earlier, tells };
  }

  #register(thread: Thread, isMachine: boolean): boolean {
    const { allow, dump } = this.#context;
    const entry = thread.edges[0]!;
    if (this.threads.has(entry)) return false;
    const reason = this.#whyNot(thread, isMachine);
    if (reason) this.#decline(thread, reason);
    if (reason || !allow(thread.taken.from.terminator)) return false;
    this.threads.set(entry, thread);
    if (dump.wantsDetails) {
      dump.detail`  [${this.threads.size}] Registering jump thread: ${describe(thread)}`;
    }
    this.#context.optimized(
      thread.taken.from.terminator,
    )`threaded ${entry} to bb ${thread.taken.to}`;
    return true;
  }

  #whyNot(thread: Thread, isMachine: boolean): string | undefined {
    const fn = this.#fn;
    const limits = this.#limits;
    const { edges, taken } = thread;
    if (edges[0]!.isAbnormal) return "Path starts with an abnormal edge";
    if (edges.some((edge) => edge.to === taken.to) && !isMachine)
      return "Path leads back into itself";
    for (const { to } of edges) {
      if (!this.#obstacles.has(to)) this.#obstacles.set(to, whyNotThreadable(fn, to));
      const obstacle = this.#obstacles.get(to);
      if (obstacle) return `bb ${to.id} cannot be copied: ${obstacle}`;
    }
    const { statements, phis } = copiedSize(fn, thread);
    const isScaled = !isMachine && !limits.forSize && copiesBranch(thread);
    const size = isScaled ? (statements + phis) * limits.scale : statements;
    const most = isMachine ? limits.machineStatements : limits.statements;
    const needed = `duplication of ${size} insns is needed`;
    if (size <= most) {
      if (isMachine || statements <= 1 || taken.probability === undefined) return undefined;
      const pays = size <= flowAlong(edges, this.frequencies()) * limits.statementsPerRun;
      return pays ? undefined : `${needed} on a cold path`;
    }
    if (limits.forSize) return `${needed} and optimizing for size`;
    const parameter = isMachine ? "max-fsm-thread-path-insns" : "max-jump-thread-duplication-stmts";
    return `${needed}, which would copy too many statements (${parameter} is ${most})`;
  }

  #decline({ edges, taken }: Thread, reason: string): void {
    const missed = this.#context.missed(taken.from.terminator);
    missed`Cancelling jump thread from ${edges[0]!} to bb ${taken.to}: ${reason}`;
  }
}

function addName(names: SsaName[], value: Value): void {
  if (value.kind !== "ssa" || names.length >= MOST_NAMES) return;
  if (!names.includes(value)) names.push(value);
}

function describe({ edges, taken }: Thread): string {
  const role = (i: number): string =>
    i === 0 ? "incoming edge; " : i < edges.length ? "normal" : "nocopy; ";
  return [...edges, taken].map(({ from, to }, i) => `(${from.id}, ${to.id}) ${role(i)}`).join(" ");
}
