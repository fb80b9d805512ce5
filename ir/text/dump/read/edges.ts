/**
 * The edges of a function, of which a classic dump prints only the jumps.
 *
 * A block without a jump falls into the next one, unless it ends in a call that does not return.
 * The edges of `setjmp` and computed gotos are not shown at all. Phis name all their sources, and
 * `-blocks` lists every edge. Where neither helps, an edge that may exist is doubtful: adding one
 * too many only costs precision, so it is added unless it would break SSA form.
 */
import { builtinNamed } from "../../../builtins/index.ts";
import { normalizeCases } from "../../../function/edges.ts";
import type { EdgeDetails } from "../../../function/block.ts";
import { ENTRY, type CaseRange } from "../../../core/program.ts";
import type { Labels } from "./labels.ts";
import { group, type Scope } from "./scope.ts";
import type { BlockSyntax, StatementSyntax, SwitchSyntax } from "./syntax.ts";

export interface PlannedEdge extends EdgeDetails {
  readonly from: number;
  readonly to: number;
  readonly doubtful: boolean;
}

export const DISPATCHER = ".ABNORMAL_DISPATCHER";

export function planEdges(scope: Scope, labels: Labels): PlannedEdge[] {
  return new Planner(scope, labels).plan();
}

export function lastStatement(block: BlockSyntax): StatementSyntax | undefined {
  return block.statements.findLast(({ kind }) => kind !== "debug");
}

/** The function that a statement calls directly. */
export function calledBy(scope: Scope, statement: StatementSyntax | undefined): string | undefined {
  if (statement?.kind !== "call" || statement.callee.kind !== "name") return undefined;
  const binding = scope.lookUp(statement.callee);
  return binding?.kind === "function" ? binding.name : undefined;
}

function mayCall(block: BlockSyntax): boolean {
  const kind = lastStatement(block)?.kind;
  return kind === "call" || kind === "opaque";
}

class Planner {
  readonly #scope: Scope;
  readonly #labels: Labels;
  readonly #blocks = new Map<number, BlockSyntax>();
  /** What the phis of a block, or `-blocks`, say that its predecessors are. */
  readonly #sources = new Map<number, Set<number>>();
  readonly #edges: PlannedEdge[] = [];
  readonly #joined = new Set<string>();

  constructor(scope: Scope, labels: Labels) {
    this.#scope = scope;
    this.#labels = labels;
    for (const block of scope.syntax.blocks) {
      const first = this.#blocks.get(block.id);
      if (first ?? block.id < 2) {
        const notes = first ? [scope.source.note(first.at, "the first one is here")] : [];
        const fault = first ? "appears twice" : "is GCC's own; the first block is 2";
        throw scope.source.error(block.at, `block ${block.id} ${fault}`, notes);
      }
      this.#blocks.set(block.id, block);
      if (block.sources) this.#sources.set(block.id, new Set(block.sources.blocks));
    }
  }

  plan(): PlannedEdge[] {
    const { blocks } = this.#scope.syntax;
    this.#add(ENTRY, blocks[0]!.id, { kind: "fallthru" }, blocks[0]!.at);
    blocks.forEach((block, i) => this.#leave(block, blocks[i + 1]));
    this.#dispatch();
    for (const block of blocks) {
      for (const { to, isEh } of block.successors ?? []) {
        this.#add(block.id, to, { kind: isEh ? "eh" : "abnormal" }, block.at);
      }
    }
    for (const block of blocks) this.#completeSources(block);
    return this.#edges;
  }

  #add(from: number, to: number, details: EdgeDetails, at: number, doubtful = false): void {
    if (!this.#blocks.has(to)) throw this.#scope.source.error(at, `there is no block ${to}`);
    const key = `${from} ${to}`;
    if (this.#joined.has(key) && (details.kind === "abnormal" || details.kind === "eh")) return;
    this.#joined.add(key);
    this.#edges.push({ ...details, from, to, doubtful });
  }

  /** Whether the text says that there is such an edge; nothing if it does not tell. */
  #isListed(from: BlockSyntax, to: BlockSyntax): boolean | undefined {
    if (from.successors) return from.successors.some((edge) => edge.to === to.id);
    return this.#sources.get(to.id)?.has(from.id);
  }

  #maybe(from: BlockSyntax, to: BlockSyntax, details: EdgeDetails, isSure: boolean): void {
    const listed = this.#isListed(from, to);
    if (listed !== false) this.#add(from.id, to.id, details, from.at, !listed && !isSure);
  }

  #leave(block: BlockSyntax, next: BlockSyntax | undefined): void {
    const { source, syntax } = this.#scope;
    const { id, jumps } = block;
    const last = lastStatement(block);
    const branches = last?.kind === "switch" || last?.kind === "return" || last?.kind === "goto";
    if (last?.kind === "cond" ? jumps.length !== 2 : jumps.length > (branches ? 0 : 1)) {
      const fault = last?.kind === "cond" ? "a condition needs two 'goto's" : "one 'goto' too many";
      throw source.error(jumps.at(-1)?.at ?? last!.at, fault);
    }
    jumps.forEach(({ to, probability, at }, i) => {
      const kind = last?.kind !== "cond" ? "fallthru" : i === 0 ? "true" : "false";
      this.#add(id, to, { kind, probability }, at);
    });
    if (last?.kind === "switch") this.#switch(block, last, last.at);
    for (const label of last?.kind === "asm" ? last.labels : []) {
      const target = this.#labels.blockOf(label, last!.at);
      if (target !== next || jumps.length > 0)
        this.#add(id, target.id, { kind: "abnormal" }, last!.at);
    }
    for (const label of last?.kind === "goto" ? this.#labels.addressed : []) {
      this.#maybe(block, this.#labels.blockOf(label, last!.at), { kind: "abnormal" }, true);
    }
    if (branches || jumps.length > 0 || calledBy(this.#scope, last) === DISPATCHER) return;

    const mayStop = (last?.kind === "call" && !last.lhs) || last?.kind === "opaque";
    if (!mayStop && !block.successors) {
      if (next) return this.#add(id, next.id, { kind: "fallthru" }, block.at);
      if (last) throw source.error(last.at, "the function's last block does not end in 'return'");
    }
    // The `-gimple` flavour prints every jump.
    const isSilent =
      !syntax.dialect.gimple && calledBy(this.#scope, next && lastStatement(next)) !== DISPATCHER;
    if (next && isSilent) this.#maybe(block, next, { kind: "fallthru" }, false);
  }

  #switch(block: BlockSyntax, { cases }: SwitchSyntax, at: number): void {
    const byTarget = group(cases, ({ label }) => this.#labels.blockOf(label, at).id);
    for (const [to, labels] of byTarget) {
      const { probability } = labels[0]!;
      const ranges = labels.map(({ range }) => range);
      const details: EdgeDetails = ranges.includes(undefined)
        ? { kind: "default", probability }
        : { kind: "case", cases: normalizeCases(ranges as CaseRange[]), probability };
      this.#add(block.id, to, details, at);
    }
  }

  /** Any call may reach the dispatcher, which goes on to each `setjmp` and nonlocal label. */
  #dispatch(): void {
    const scope = this.#scope;
    const { blocks } = scope.syntax;
    const dispatcher = blocks.find((block) => calledBy(scope, lastStatement(block)) === DISPATCHER);
    if (!dispatcher) return;
    const abnormal = { kind: "abnormal" } as const;
    const reached = new Set(this.#edges.filter((edge) => !edge.doubtful).map(({ to }) => to));
    for (const block of blocks) {
      if (block === dispatcher) continue;
      const first = block.statements.find(({ kind }) => kind !== "debug");
      const name = calledBy(scope, first) ?? "";
      const isReceiver = !!builtinNamed(name)?.returnsTwice || name === "__builtin_setjmp_receiver";
      // GCC gives a call that returns twice a block of its own, whatever it is called.
      const isAlone = first?.kind === "call" && first === lastStatement(block);
      const isNonlocal = block.labels.length > 0 && !reached.has(block.id);
      if (isReceiver || (isAlone && !builtinNamed(name)) || isNonlocal)
        this.#maybe(dispatcher, block, abnormal, isReceiver);
      if (mayCall(block)) {
        this.#maybe(
          block,
          dispatcher,
          abnormal,
          isReceiver && isAlone && name !== "__builtin_setjmp_receiver",
        );
      }
    }
  }

  /** An edge that only a phi shows leaves a call, abnormally. */
  #completeSources({ id, sources }: BlockSyntax): void {
    for (const from of sources?.blocks ?? []) {
      if (this.#joined.has(`${from} ${id}`)) continue;
      const block = this.#blocks.get(from);
      const isAbnormal =
        block &&
        (lastStatement(block)?.kind === "goto" || (this.#hasAbnormalFlow() && mayCall(block)));
      if (!isAbnormal) {
        const fault = `this phi has an argument for block ${from}, which does not lead to block ${id}`;
        throw this.#scope.source.error(sources!.at, fault);
      }
      this.#add(from, id, { kind: "abnormal" }, sources!.at);
    }
  }

  #hasAbnormalFlow(): boolean {
    return this.#scope.bindings.has(DISPATCHER);
  }
}
