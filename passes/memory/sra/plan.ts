/** Decides which pieces of which locals get a variable of their own. */
import {
  forEachOperand,
  isPlace,
  places,
  sameType,
  types,
  walkOperand,
} from "../../../ir/index.ts";
import type { Func, Local, Operand, Place, Statement, Type } from "../../../ir/index.ts";
import { contains, coversData, namedPiece, overlap, type Span } from "./pieces.ts";

export interface Access extends Span {
  readonly variable: Local;
  readonly place: Place;
  readonly statement: Statement;
  readonly writes: boolean;
}

/** A scalar piece of a local. */
export interface Leaf extends Span {
  type: Type;
  /** Something needs its value as a scalar. */
  read: boolean;
  /** A scalar store, a copy or a clearing sets it. */
  written: boolean;
  /** It cannot be a variable: it overlaps another access in part, or its types disagree. */
  blocked: boolean;
}

export interface Candidate {
  readonly variable: Local;
  readonly accesses: Access[];
  /** By offset. At the end, only those that get a variable. */
  leaves: Leaf[];
}

const MOST_LEAVES = 64;
/** Each access to the whole may need a statement for each leaf. */
const MOST_TRANSFERS = 4096;
const MOST_ROUNDS = 16;

/** The local and the bits of it that a place is, if both are known. */
export function locate(place: Place): (Span & { variable: Local }) | undefined {
  const { base, offset, bits } = places.extentOf(place);
  if (base.kind !== "local" || offset === undefined || bits === undefined) return undefined;
  return offset >= 0 && offset + bits <= base.type.size * 8
    ? { variable: base, offset, bits }
    : undefined;
}

export function planReplacements(fn: Func): Map<Local, Candidate> {
  const candidates = findCandidates(fn);
  for (const candidate of candidates.values()) findLeaves(fn, candidate);
  const copies = [...candidates.values()].flatMap(({ accesses }) =>
    accesses.filter((each) => isCopy(each) && each.writes),
  );
  for (let round = 0, changed = true; changed && round < MOST_ROUNDS; round++) {
    changed = false;
    for (const target of round % 2 ? copies.toReversed() : copies) {
      const source = locate(target.statement.operands[0] as Place);
      const [to, from] = [
        candidates.get(target.variable)!,
        source && candidates.get(source.variable),
      ];
      if (!source || !from) continue;
      changed = shareLeaves(fn, to, target, from, source, "read") || changed;
      changed = shareLeaves(fn, from, source, to, target, "written") || changed;
    }
  }
  for (const candidate of candidates.values()) {
    chooseLeaves(candidate);
    if (candidate.leaves.length === 0) candidates.delete(candidate.variable);
  }
  return candidates;
}

export function isCopy({ statement, place }: Pick<Access, "statement" | "place">): boolean {
  return (
    statement.kind === "store" && types.isAggregate(place.type) && isPlace(statement.operands[0])
  );
}

/** The locals that are only ever accessed at known offsets, with their address going nowhere. */
function findCandidates(fn: Func): Map<Local, Candidate> {
  const candidates = new Map<Local, Candidate>();
  const refused = new Set<Local>();
  const refuse = (operand: Operand): void =>
    void (operand.kind === "local" && refused.add(operand));
  for (const block of fn.blocks) {
    const leaving = block.successors.some((edge) => edge.isAbnormal) ? block.last : undefined;
    for (const statement of [...block.phis, ...block.statements]) {
      const plain =
        statement.kind !== "asm" && statement.kind !== "opaque" && statement !== leaving;
      let position = statement.kind === "call" ? -1 : 0;
      forEachOperand(statement, (place) => {
        const writes = position++ >= statement.operands.length;
        if (place.kind === "ssa" || place.kind === "int") return;
        const at = plain && isPlace(place) && !places.isVolatile(place) ? locate(place) : undefined;
        const usable =
          at &&
          isPlace(place) &&
          (types.isAggregate(place.type) ||
            statement.kind === "load" ||
            statement.kind === "store" ||
            statement.kind === "clobber");
        if (!usable || place.type.kind === "unknown" || at.variable.type.volatile)
          return walkOperand(place, refuse);
        if (!candidates.has(at.variable))
          candidates.set(at.variable, { variable: at.variable, accesses: [], leaves: [] });
        candidates.get(at.variable)!.accesses.push({ ...at, place, statement, writes });
      });
    }
  }
  for (const variable of refused) candidates.delete(variable);
  return candidates;
}

function findLeaves(fn: Func, candidate: Candidate): void {
  for (const access of candidate.accesses) {
    if (types.isAggregate(access.place.type) || access.statement.kind === "clobber") continue;
    const leaf = addLeaf(fn, candidate, access, types.unqualified(access.place.type));
    if (!leaf)
      return void (candidate.leaves = [
        {
          offset: 0,
          bits: Infinity,
          type: access.place.type,
          read: false,
          written: false,
          blocked: true,
        },
      ]);
    if (access.writes) leaf.written = true;
    else leaf.read ||= !isFirstLook(fn, access);
  }
  for (const access of candidate.accesses) {
    if (access.writes && access.statement.kind === "store") {
      for (const leaf of candidate.leaves) leaf.written ||= contains(access, leaf);
    }
  }
}

/** A load just after the call or function entry that filled the memory: it has to stay anyway. */
function isFirstLook(fn: Func, { statement, variable }: Access): boolean {
  let before = fn.previous(statement);
  for (let n = 0; before?.kind === "load" && n < 4 * MOST_LEAVES; n++) before = fn.previous(before);
  if (!before)
    return (
      variable.isParameter &&
      fn.blockOf(statement).predecessors.every((edge) => edge.from === fn.entry)
    );
  return (
    before.kind === "call" &&
    !!before.lhs &&
    before.lhs.kind !== "ssa" &&
    locate(before.lhs)?.variable === variable
  );
}

/** Nothing if the local has too many. */
function addLeaf(fn: Func, candidate: Candidate, span: Span, type: Type): Leaf | undefined {
  const { leaves, variable, accesses } = candidate;
  let leaf = leaves.find((each) => each.offset === span.offset && each.bits === span.bits);
  if (leaf) {
    if (sameType(leaf.type, type)) return leaf;
    leaf.blocked ||= ![leaf.type, type].every(
      (each) => each.size * 8 === span.bits && types.carriesAllBits(each, span.bits),
    );
    return leaf;
  }
  if (leaves.length >= MOST_LEAVES) return undefined;
  const keepsBits =
    types.carriesAllBits(type, span.bits) ||
    (namedPiece(variable, span, type, fn.layout) !== undefined && !passesThrough(candidate, span));
  const isCut = accesses.some(
    (each) => types.isAggregate(each.place.type) && overlap(each, span) && !contains(each, span),
  );
  leaf = {
    offset: span.offset,
    bits: span.bits,
    type,
    read: false,
    written: false,
    blocked: isCut || !keepsBits,
  };
  for (const other of leaves) if (overlap(other, leaf)) other.blocked = leaf.blocked = true;
  leaves.push(leaf);
  return leaf;
}

/** Whether bytes may come into a piece and leave it again as part of a whole, with any value. */
function passesThrough({ variable, accesses }: Candidate, span: Span): boolean {
  const wholes = accesses.filter(
    (each) =>
      types.isAggregate(each.place.type) &&
      each.statement.kind !== "clobber" &&
      overlap(each, span),
  );
  const fills = (each: Access): boolean =>
    each.writes && (each.statement.kind === "call" || isCopy(each));
  return wholes.some((each) => !each.writes) && (variable.isParameter || wholes.some(fills));
}

/** Across a copy, a need for a piece goes to the source, and a known piece to the target. */
function shareLeaves(
  fn: Func,
  from: Candidate,
  fromSpan: Span,
  to: Candidate,
  toSpan: Span,
  flag: "read" | "written",
): boolean {
  let changed = false;
  for (const leaf of from.leaves.slice()) {
    if (leaf.blocked || !leaf[flag] || !contains(fromSpan, leaf)) continue;
    const span = { offset: leaf.offset - fromSpan.offset + toSpan.offset, bits: leaf.bits };
    if (
      to.leaves.some(
        (each) => overlap(each, span) && (each.offset !== span.offset || each.bits !== span.bits),
      )
    )
      continue;
    const shared = addLeaf(fn, to, span, leaf.type);
    if (!shared || shared[flag]) continue;
    shared[flag] = changed = true;
    shared.written ||= to.accesses.some(
      (each) => each.writes && each.statement.kind === "store" && contains(each, span),
    );
  }
  return changed;
}

/** Keeps the leaves that save a load, or that let a copy of the whole become scalar stores. */
function chooseLeaves(candidate: Candidate): void {
  const settable = candidate.leaves
    .filter((leaf) => leaf.written && !leaf.blocked)
    .sort((a, b) => a.offset - b.offset);
  const wholes = candidate.accesses.filter(
    (each) => types.isAggregate(each.place.type) && each.statement.kind !== "clobber",
  );
  const reads = wholes.filter((each) => !each.writes);
  const dissolves =
    reads.length === 1 &&
    isCopy(reads[0]!) &&
    coversData(settable, reads[0]!.place.type, reads[0]!.offset);
  const isSetByScalars = wholes.every((each) => !each.writes || !isCopy(each));
  candidate.leaves = settable.filter(
    (leaf) => leaf.read || (dissolves && isSetByScalars && contains(reads[0]!, leaf)),
  );
  if (candidate.leaves.length * wholes.length > MOST_TRANSFERS) candidate.leaves = [];
}
