/** Puts one function of a dump together, and checks it. */
import { clearStaleTailMarks } from "../../../analysis/tail-position.ts";
import type { Block } from "../../../function/block.ts";
import type { Func } from "../../../function/func.ts";
import { commit, newFunction } from "../../../function/snapshot.ts";
import { ENTRY, type FunctionDefinition } from "../../../core/program.ts";
import type { Draft, Statement } from "../../../core/statements.ts";
import type { Symbols } from "../../../core/symbols.ts";
import { findFault } from "../../../verify/index.ts";
import { withCounts } from "../../counts.ts";
import { formatOperand } from "../print/format.ts";
import { DebugBinds, resetFaultyBinds } from "./debug-binds.ts";
import { confirmByReach, withoutImpossible } from "./doubtful-edges.ts";
import { calledBy, DISPATCHER, lastStatement, planEdges, type PlannedEdge } from "./edges.ts";
import { Labels } from "./labels.ts";
import { BadOperand, Operands } from "./operands.ts";
import { group, type Scope } from "./scope.ts";
import { lowerStatement } from "./statements.ts";
import type { BlockSyntax, PhiSyntax, Positioned } from "./syntax.ts";
import type { Variables } from "./variables.ts";

export class FunctionBuilder {
  readonly #scope: Scope;
  readonly #variables: Variables;
  readonly #labels: Labels;
  readonly #planned: readonly PlannedEdge[];
  /** The function that each block ends in a call of. */
  readonly #lastCalls = new Map<number, string>();
  /** Where each statement stands in the text, by id. */
  readonly #offsets: number[] = [];

  /** Tells the shared symbols which functions are seen not to return. */
  constructor(scope: Scope, variables: Variables) {
    this.#scope = scope;
    this.#variables = variables;
    this.#labels = new Labels(scope);
    this.#planned = planEdges(scope, this.#labels);
    const goesOn = new Set(this.#planned.map((edge) => edge.kind === "fallthru" && edge.from));
    for (const block of scope.syntax.blocks) {
      const last = lastStatement(block);
      for (const statement of block.statements) {
        const name = calledBy(scope, statement);
        if (name === undefined) continue;
        const called = scope.shared.functions.get(name)!;
        if (statement !== last) called.returns = true;
        else {
          this.#lastCalls.set(block.id, name);
          called.stops ||= !goesOn.has(block.id);
        }
      }
    }
  }

  build(symbols: Symbols): FunctionDefinition {
    const { shared, syntax } = this.#scope;
    const fn = newFunction(shared.headers.get(syntax.name)!, symbols);
    this.#variables.makeNames(fn);
    const operands = new Operands(this.#scope, fn, this.#variables);
    const binds = new DebugBinds(operands, this.#variables);
    const landings = new Set(
      this.#planned.filter(({ kind }) => kind === "abnormal" || kind === "eh").map(({ to }) => to),
    );
    for (const block of syntax.blocks) {
      const labels = this.#labels.kept(block, landings.has(block.id));
      fn.setLabels(fn.addBlock(undefined, block.id), labels);
    }
    const neverTaken = ({ from, kind }: PlannedEdge): boolean =>
      kind === "fallthru" && shared.neverReturns(this.#lastCalls.get(from) ?? "");
    const { edges, reached } = confirmByReach(this.#planned, neverTaken);
    this.#refuseHiddenEdges(reached);
    const incoming = group(
      edges.filter((edge) => !edge.doubtful),
      ({ to }) => to,
    );
    for (const block of syntax.blocks) {
      // A block's predecessors stand in the order of its phis' arguments.
      const order = new Map(block.sources?.blocks.map((from, i) => [from, i]));
      const rank = ({ from }: PlannedEdge): number => order.get(from) ?? 0;
      this.#addEdges(
        fn,
        (incoming.get(block.id) ?? []).toSorted((a, b) => rank(a) - rank(b)),
      );
    }
    this.#defineInputs(fn);
    for (const block of syntax.blocks) this.#fill(block, operands, binds);
    const open = edges.filter((edge) => edge.doubtful && !neverTaken(edge));
    // The edges into the dispatcher decide what dominates it, and so where it can go on to.
    const byTurn = group(open, ({ from }) => this.#lastCalls.get(from) === DISPATCHER);
    for (const isLate of [false, true]) {
      this.#addEdges(fn, withoutImpossible(fn, byTurn.get(isLate) ?? []));
    }
    if (syntax.hasProfile) for (const block of fn.blocks) completeProbabilities(fn, block);
    resetFaultyBinds(fn);
    clearStaleTailMarks(fn);
    this.#verify(fn);
    const counts = syntax.blocks.flatMap(({ id, count }) => (count ? [[id, count] as const] : []));
    if (syntax.entryCount) counts.push([ENTRY, syntax.entryCount]);
    return withCounts(commit(fn), new Map(counts));
  }

  #addEdges(fn: Func, edges: readonly PlannedEdge[]): void {
    for (const edge of edges) {
      fn.addEdge(fn.block(edge.from)!, fn.block(edge.to)!, edge);
      const called = this.#scope.shared.functions.get(this.#lastCalls.get(edge.from) ?? "");
      if (called && edge.kind === "fallthru") called.returns = true;
    }
  }

  /** A landing pad that seemed unreachable would be deleted. */
  #refuseHiddenEdges(reached: ReadonlySet<number>): void {
    const { syntax, source } = this.#scope;
    const pad = syntax.blocks.find(({ id, labels }) => labels.length > 0 && !reached.has(id));
    if (!pad || pad.successors) return;
    const mend = { message: "make the dump with '-blocks', which lists the edges of exceptions" };
    throw source.error(pad.at, `the dump does not show what leads to block ${pad.id}`, [mend]);
  }

  #defineInputs(fn: Func): void {
    const { inputs } = this.#variables;
    if (inputs.length === 0) return;
    const first = fn.entry.successors[0]!;
    const block = first.to.predecessors.length > 1 ? fn.splitEdge(first) : first.to;
    for (const name of inputs) {
      const text = `${formatOperand(name)} = <incoming value>;`;
      fn.push(block, { kind: "opaque", lhs: undefined, text, outputs: [name], operands: [] });
    }
  }

  #fill(syntax: BlockSyntax, operands: Operands, binds: DebugBinds): void {
    const { fn } = operands;
    const block = fn.block(syntax.id)!;
    for (const phi of syntax.phis) this.#located(phi, () => this.#addPhi(block, phi, operands));
    for (const statement of syntax.statements) {
      if (statement.kind === "phi") continue;
      const draft = this.#located(statement, () =>
        statement.kind === "debug"
          ? binds.lower(statement.variable, statement.value)
          : lowerStatement(operands, statement),
      );
      const { at, location } = statement;
      for (const each of [...operands.pending.splice(0), draft]) {
        if (each) this.#offsets[fn.push(block, { ...each, location } as Draft).id] = at;
      }
    }
  }

  #addPhi(block: Block, phi: PhiSyntax & Positioned, operands: Operands): void {
    const lhs = operands.ssa(phi.lhs);
    if (!lhs) throw new BadOperand("a phi must define an SSA name");
    const terms = new Map(phi.operands.map(({ from, value }) => [from, value]));
    const sources = new Set(block.predecessors.map(({ from }) => from.id as number));
    const stray = phi.operands.find(({ from }) => !sources.delete(from));
    if (stray) throw new BadOperand(`this phi has an argument too many for block ${stray.from}`);
    const { id } = operands.fn.addPhi(block, lhs, ({ from }) => {
      const term = terms.get(from.id);
      if (!term)
        throw new BadOperand(`this phi has no argument for the edge from block ${from.id}`);
      return operands.value(term, lhs.type);
    });
    this.#offsets[id] = phi.at;
  }

  #located<T>({ at }: Positioned, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw error instanceof BadOperand ? this.#scope.source.error(at, error.message) : error;
    }
  }

  #verify(fn: Func): void {
    const fault = findFault(fn);
    if (!fault) return;
    const { source, syntax } = this.#scope;
    const heading = syntax.blocks.find(({ id }) => id === fault.block?.id)?.at ?? syntax.at;
    const offsetOf = (statement: Statement | undefined): number =>
      (statement && this.#offsets[statement.id]) ?? heading;
    const { related } = fault;
    const notes = related ? [source.note(offsetOf(related.statement), related.message)] : [];
    throw source.error(offsetOf(fault.statement), fault.message, notes);
  }
}

/** The edges that are not printed share what the others leave, and a plain one comes first. */
function completeProbabilities(fn: Func, { successors }: Block): void {
  const unset = successors.filter(({ probability }) => probability === undefined);
  const left = successors.reduce((rest, { probability = 0 }) => rest - probability, 1);
  const plain = unset.filter((edge) => !edge.isAbnormal);
  for (const edge of unset) {
    const share = plain.length === 0 ? 1 / unset.length : edge.isAbnormal ? 0 : 1 / plain.length;
    fn.updateEdge(edge, { probability: left * share });
  }
}
