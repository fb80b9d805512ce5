/** Puts a function's blocks together as they are read. Jumps and phis wait for the end. */
import type { Block, EdgeDetails } from "../../../function/block.ts";
import type { Func } from "../../../function/func.ts";
import type { Location } from "../../../core/location.ts";
import { make } from "../../../core/make.ts";
import type { Count, CountQuality, Label } from "../../../core/program.ts";
import type { Draft, Statement } from "../../../core/statements.ts";
import type { SsaName, Value } from "../../../core/values.ts";
import { normalizeCases } from "../../../function/edges.ts";
import { quote } from "../../lexer.ts";
import type { Renumber } from "../../numbering.ts";
import { limits } from "../../source.ts";
import { neverReturns } from "../conventions.ts";
import { nameOf } from "../names.ts";
import type { Unit } from "./unit.ts";

/** A block's number or a label, at a token. Without `to`, it is the block that follows. */
export interface Target {
  readonly to?: number | string | Block;
  readonly token: number;
}

export interface PendingPhi {
  readonly lhs: SsaName;
  readonly token: number;
  readonly location: Location | undefined;
  /** Its arguments may name what is declared or inferred further on. */
  readonly readArguments: () => { readonly from: Target; readonly value: Value }[];
}

interface Jump {
  readonly from: Block;
  readonly target: Target;
  readonly details: EdgeDetails;
}

export class Flow {
  readonly blockTokens = new Map<Block, number>();
  /** What the headers of the blocks state, by block. */
  readonly counts = new Map<number, Count>();
  readonly #renumber: Renumber;
  readonly #unit: Unit;
  readonly #fn: Func;
  readonly #profiled: boolean;
  /** The text numbers its blocks, so they are kept just as they are. */
  readonly #numbered: boolean;
  #nextId: number;
  /** The blocks that the text numbers, under those numbers. */
  readonly #written = new Map<number, Block>();
  readonly #renumbered = new Set<Block>();
  #block: Block;
  /** Control can get past the end of what the current block holds so far. */
  #open = true;
  readonly #jumps: Jump[] = [];
  readonly #labels = new Map<string, { block: Block; token: number; forced: boolean }>();
  readonly #phis = new Map<Block, PendingPhi[]>();
  readonly #statementTokens: number[] = [];
  /** The blocks whose abnormal edges the text lists. */
  readonly #listed = new Set<Block>();

  constructor(unit: Unit, fn: Func, start: number, end: number, profiled: boolean) {
    this.#unit = unit;
    this.#fn = fn;
    this.#profiled = profiled;
    this.#block = fn.entry;
    const { texts, starts } = unit.tokens;
    const written: number[] = [];
    for (let i = start; i < end; i++) if (texts[i] === "__BB") written.push(Number(texts[i + 2]));
    this.#numbered = written.length > 0;
    const valid = written.filter((id) => Number.isInteger(id) && id <= limits.number);
    const length = starts[end - 1]! - starts[start]!;
    const { renumber, highest } = unit.numbering.of("block", valid, length);
    this.#renumber = renumber;
    this.#nextId = highest + 1;
  }

  tokenOf(statement: Statement): number | undefined {
    return this.#statementTokens[statement.id];
  }

  get isOpen(): boolean {
    return this.#open && this.#block !== this.#fn.entry;
  }

  #endsInNoreturn(): boolean {
    const { functions } = this.#unit;
    return neverReturns(this.#block.last, (name) => functions.get(name));
  }

  startBlock(token: number, written?: number): void {
    const at = this.#unit.tokens.starts[token]!;
    const id = written === undefined ? this.#nextId++ : this.#renumber(written, at);
    const earlier = this.#fn.block(id);
    if (id < 2)
      throw this.#unit.tokens.error("blocks 0 and 1 are the entry and the exit; start at 2", token);
    if (earlier)
      throw this.#unit.twice(
        `block ${written} is defined twice`,
        token,
        this.blockTokens.get(earlier)!,
      );
    const block = this.#fn.addBlock(undefined, id);
    if (written !== undefined) this.#written.set(written, block);
    if (written !== undefined && written !== id) this.#renumbered.add(block);
    if (this.#open && !this.#endsInNoreturn()) {
      this.jump(
        { to: block, token },
        { kind: "fallthru", probability: this.#profiled ? 1 : undefined },
      );
    }
    this.blockTokens.set(block, token);
    this.#block = block;
    this.#open = true;
  }

  /** States the count of the current block. */
  count(count: Count): void {
    this.counts.set(this.#block.id, count);
  }

  /** States the quality of a probability on an edge that leaves the current block. */
  branchQuality(quality: CountQuality): void {
    const count = this.counts.get(this.#block.id);
    if (count) this.count({ branches: quality, ...count });
  }

  label(identifier: string, token: number, forced: boolean): void {
    const earlier = this.#labels.get(identifier);
    if (earlier)
      throw this.#unit.twice(
        `the label ${quote(identifier)} is defined twice`,
        token,
        earlier.token,
      );
    if (!this.isOpen || this.#block.slots.first) this.startBlock(token);
    this.#labels.set(identifier, { block: this.#block, token, forced });
  }

  /** Makes sure of a block that the statement at a token can go in. */
  #prepare(token: number): void {
    if (this.#numbered && !this.#open) {
      throw this.#unit.tokens.error(
        "this follows the end of its block; start another with '__BB(n):'",
        token,
      );
    }
    const { last } = this.#block;
    const leaves =
      !this.#numbered && (last?.kind === "asm" ? last.labels.length > 0 : this.#endsInNoreturn());
    if (!this.isOpen || leaves) this.startBlock(token);
  }

  add(draft: Draft, token: number): void {
    this.#prepare(token);
    this.#statementTokens[this.#fn.push(this.#block, draft).id] = token;
  }

  addPhi(phi: PendingPhi): void {
    this.#prepare(phi.token);
    if (this.#block.last) {
      throw this.#unit.tokens.error(
        "a phi must come before the other statements of its block",
        phi.token,
      );
    }
    if (!this.#phis.has(this.#block)) this.#phis.set(this.#block, []);
    this.#phis.get(this.#block)!.push(phi);
  }

  /** A plain `goto`. Before the first numbered block, it is the edge from the entry. */
  goTo(target: Target, probability: number | undefined): void {
    if (!this.#open || (!this.#numbered && (!this.isOpen || this.#endsInNoreturn())))
      this.#prepare(target.token);
    this.jump(target, { kind: "fallthru", probability });
    this.close();
  }

  jump(target: Target, details: EdgeDetails): void {
    this.#jumps.push({ from: this.#block, target, details });
  }

  /** Says that the text lists this block's abnormal edges, so that none are inferred. */
  listsAbnormalEdges(): void {
    this.#listed.add(this.#block);
  }

  close(): void {
    this.#open = false;
  }

  /** `token` is that of the closing brace. */
  finish(token: number): void {
    const last = this.#block;
    const runsOn = this.#jumps.some(({ from, target }) => from === last && target.to === undefined);
    if (runsOn || last === this.#fn.entry) this.startBlock(token);
    if (this.#open && !this.#endsInNoreturn()) {
      this.add({ ...make.return(), location: this.#unit.locate(token) }, token);
    }
    this.#attachLabels();
    this.#addEdges();
  }

  #resolve({ to, token }: Target, from?: Block): Block {
    if (typeof to === "object") return to;
    if (to === undefined) return from!.next!;
    const block = typeof to === "number" ? this.#numberedBlock(to) : this.#labels.get(to)?.block;
    if (block && (block !== this.#fn.entry || !from)) return block;
    const what = typeof to === "number" ? `block ${to}` : `label ${quote(to)}`;
    throw this.#unit.tokens.error(`this function has no ${what}`, token);
  }

  /** A block that the text gives no number goes by its own, unless that replaces a written one. */
  #numberedBlock(number: number): Block | undefined {
    const block = this.#fn.block(number);
    return this.#written.get(number) ?? (block && this.#renumbered.has(block) ? undefined : block);
  }

  #attachLabels(): void {
    const fn = this.#fn;
    const taken = this.#unit.takenLabels.get(fn.name);
    const named = new Set<string>();
    for (const { last } of fn.blocks)
      if (last?.kind === "asm") for (const name of last.labels) named.add(name);
    const byName = new Map<string, { block: Block; token: number }>();
    const lists = new Map<Block, Label[]>();
    for (const [identifier, label] of this.#labels) {
      const name = nameOf(identifier);
      if (name === "") continue;
      const earlier = byName.get(name);
      if (earlier)
        throw this.#unit.twice(
          `the label ${quote(name)} is defined twice`,
          label.token,
          earlier.token,
        );
      byName.set(name, label);
      if (!lists.has(label.block)) lists.set(label.block, []);
      lists
        .get(label.block)!
        .push({ name, forced: label.forced || named.has(name) || !!taken?.has(name) });
    }
    for (const [block, labels] of lists) fn.setLabels(block, labels);

    for (const from of fn.blocks) {
      const { last } = from;
      if (this.#listed.has(from) || (last?.kind !== "asm" && last?.kind !== "goto")) continue;
      const token = this.tokenOf(last)!;
      for (const name of last.kind === "asm" ? last.labels : (taken?.keys() ?? [])) {
        const target = { to: byName.get(name)?.block ?? name, token };
        this.#jumps.push({ from, target, details: { kind: "abnormal" } });
      }
    }
  }

  /** The edges into each block. The cases of a switch that share a target share an edge. */
  #incoming(): Map<Block, Map<Block, Jump[]>> {
    const incoming = new Map(this.#fn.blocks.map((block) => [block, new Map<Block, Jump[]>()]));
    for (const jump of this.#jumps) {
      const sources = incoming.get(this.#resolve(jump.target, jump.from))!;
      const parallel = sources.get(jump.from);
      if (parallel) parallel.push(jump);
      else sources.set(jump.from, [jump]);
    }
    return incoming;
  }

  #addEdges(): void {
    const fn = this.#fn;
    for (const [block, sources] of this.#incoming()) {
      const phis = this.#phis
        .get(block)
        ?.map((phi) => ({ phi, values: this.#argumentsOf(phi, block, sources) }));
      for (const from of (phis?.[0]!.values ?? sources).keys()) {
        for (const details of joinCases(sources.get(from)!)) fn.addEdge(from, block, details);
      }
      for (const { phi, values } of phis ?? []) {
        const added = fn.addPhi(block, phi.lhs, (edge) => values.get(edge.from)!);
        if (phi.location) fn.replace(added, { ...added, location: phi.location });
        this.#statementTokens[added.id] = phi.token;
      }
    }
  }

  #argumentsOf(
    phi: PendingPhi,
    block: Block,
    sources: ReadonlyMap<Block, Jump[]>,
  ): Map<Block, Value> {
    const { tokens } = this.#unit;
    const values = new Map<Block, Value>();
    for (const { from: target, value } of phi.readArguments()) {
      const from = this.#resolve(target);
      if (!sources.has(from)) {
        throw tokens.error(
          `no edge leads from block ${from.id} to block ${block.id}; remove this argument`,
          target.token,
        );
      }
      if (values.has(from))
        throw tokens.error(`this phi has two arguments for block ${from.id}`, target.token);
      values.set(from, value);
    }
    for (const [from, [jump]] of sources) {
      if (values.has(from)) continue;
      const message = `this phi has no argument for the edge from block ${from.id}; add '__BB${from.id}: value'`;
      throw tokens.error(message, phi.token, [
        tokens.note("that edge is here", jump!.target.token),
      ]);
    }
    return values;
  }

  /** Drops what nothing jumps to, as GCC does when it makes the CFG. */
  dropUnreachable(): void {
    if (this.#numbered) return;
    const fn = this.#fn;
    const reached = new Set(
      fn.blocks.filter((block) => block === fn.entry || block.labels.some((label) => label.forced)),
    );
    for (const block of reached) for (const { to } of block.successors) reached.add(to);
    for (const block of fn.blocks) if (!reached.has(block)) fn.removeBlock(block);
  }
}

function joinCases(jumps: readonly Jump[]): EdgeDetails[] {
  const all = jumps.map((jump) => jump.details);
  if (all.length === 1) return all;
  const inSwitch = all.filter(({ kind }) => kind === "case" || kind === "default");
  const rest = [
    ...new Map(
      all
        .filter(({ kind }) => kind !== "case" && kind !== "default")
        .map((each) => [each.kind, each]),
    ).values(),
  ];
  if (inSwitch.length === 0) return rest;
  const known = inSwitch.flatMap(({ probability }) => probability ?? []);
  const probability = known.length > 0 ? known.reduce((sum, each) => sum + each) : undefined;
  const kind = inSwitch.some((each) => each.kind === "default") ? "default" : "case";
  return [
    { kind, probability, cases: normalizeCases(inSwitch.flatMap(({ cases }) => cases ?? [])) },
    ...rest,
  ];
}
