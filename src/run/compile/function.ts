/**
 * Compiles a function, in one of two forms. The direct form is one WebAssembly function that keeps
 * names in locals and calls on the engine's stack. The resumable form keeps them in its frame, and
 * returns to a driver for each call. It serves where the engine's stack is used up, where
 * `longjmp` must get back in, and, since it comes in pieces, for functions too large for one.
 */
import type { FunctionDefinition } from "../../../ir/core/program.ts";
import { callSignature, hostSignatures, pieceSignature, record } from "../abi.ts";
import { localSlot } from "../wasm/body.ts";
import { i32, i64, loads, select } from "../wasm/instructions.ts";
import { moduleMaker, type WasmModule } from "../wasm/module.ts";
import { nest, writeGraph, type Graph } from "../wasm/structure.ts";
import { branchOnValue } from "../wasm/switch.ts";
import { inlineBuiltin } from "./builtins.ts";
import { yieldToDriver } from "./calls.ts";
import { Context, type Plan } from "./context.ts";
import { doubtfulNames } from "./doubts.ts";
import { Frame } from "./frame.ts";
import { originsToWatch } from "./promises.ts";
import { laneCount } from "./representation.ts";
import { Segments } from "./segments.ts";
import { findFrame } from "./stack.ts";
import { writeSegment } from "./statements.ts";
import type { Linker } from "./unit.ts";
import type { SsaName } from "../../../ir/core/values.ts";
import { scalarOf } from "../../../ir/core/types.ts";

/** The engine's compile time grows with locals times branches. */
const LARGEST_DIRECT = { weight: 20_000, parts: 5_000, partsTimesSegments: 3_000_000 };
const PIECE_WEIGHT = 1_500;

const directModule = moduleMaker(hostSignatures, callSignature);
const pieceModule = moduleMaker(hostSignatures, pieceSignature);
let plansMade = 0;

export interface Compiled {
  readonly plan: Plan;
  /** The piece that holds each segment. The direct form is one piece. */
  readonly pieceOf: Int32Array;
  compilePiece(piece: number, linker: Linker): WasmModule;
}

/** The direct form if it is wanted and possible, else the resumable one. */
export function planFunction(
  definition: FunctionDefinition,
  linker: Linker,
  direct: boolean,
): Compiled {
  const segments = new Segments(definition, (call) => !direct && !inlineBuiltin(linker, call));
  const shared = segments.sharedNames();
  const weightOf = (index: number): number => {
    const { statements, block, end } = segments.list[index]!;
    let weight = 1 + (end === "block" ? block.successors.length : 0);
    for (const { lhs, operands } of statements)
      weight += Math.max(
        laneCount((lhs ?? operands[0])?.type ?? definition.type),
        operands.length / 2,
      );
    return weight;
  };
  const doubtful = linker.tracksAliasing ? doubtfulNames(definition) : new Set<SsaName>();
  let parts = 0;
  for (const name of shared)
    parts += partCount(name) * (linker.tracksUnset ? 2 : 1) + Number(doubtful.has(name));
  if (direct) {
    const weight = segments.list.reduce((sum, _, i) => sum + weightOf(i), 0);
    const fits =
      weight <= LARGEST_DIRECT.weight &&
      parts <= LARGEST_DIRECT.parts &&
      parts * segments.list.length <= LARGEST_DIRECT.partsTimesSegments;
    if (!fits || segments.landings.size > 0) return planFunction(definition, linker, false);
  }

  const graph = segments.successors.with(0, [
    ...segments.successors[0]!,
    ...segments.landings.values(),
  ]);
  const nesting = nest(graph);
  const frame = new Frame(definition, segments, nesting);
  const longest = segments.list.reduce((most, _, i) => Math.max(most, weightOf(i)), 0);
  const origins = originsToWatch(definition, linker);
  const plan: Plan = {
    id: ++plansMade,
    definition,
    segments,
    frame,
    shared,
    homes: direct
      ? undefined
      : new Map([...shared].map((name) => [name, frame.reserve(partCount(name) * 8, 8)])),
    firstTagOffset: direct || frame.taggedCount === 0 ? 0 : frame.reserve(4, 4),
    varargsOffset: definition.type.variadic ? frame.reserve(16, 8) : 0,
    watchOffset: origins && frame.reserve(8, 4),
    origins,
    doubtful,
    nativeSize: 160 + (parts + longest * 2) * 8,
    sites: [],
  };

  const pieceOf = new Int32Array(graph.length);
  if (direct) return { plan, pieceOf, compilePiece: (_, current) => compileDirect(plan, current) };
  const pieces: number[][] = [];
  let weight = Infinity;
  for (const index of nesting.order) {
    if (weight > PIECE_WEIGHT) [pieces[pieces.length], weight] = [[], 0];
    pieces.at(-1)!.push(index);
    pieceOf[index] = pieces.length - 1;
    weight += weightOf(index);
  }
  const entries = new Set([0, ...segments.landings.values()]);
  for (const from of nesting.order) {
    for (const to of graph[from]!)
      if (pieceOf[to] !== pieceOf[from] || segments.list[to]!.receives) entries.add(to);
  }
  const idle = segments.idleCycles();
  return {
    plan,
    pieceOf,
    compilePiece: (piece, current) =>
      compileResumable(plan, current, pieces[piece]!, entries, idle),
  };
}

function partCount({ type }: SsaName): number {
  return laneCount(type) * (scalarOf(type).size > 8 ? 2 : 1);
}

function checkFuel(c: Context, segment: number): void {
  c.statement = c.plan.segments.list[segment]!.statements[0];
  c.faultIf(i64.ltS(c.fuel.get, i64.constant(0)), { kind: "steps" });
}

function writeOrStop(
  c: Context,
  segment: number,
  idle: ReadonlySet<number>,
  jump: (to: number) => void,
): void {
  if (!idle.has(segment)) return writeSegment(c, segment, jump);
  c.statement = undefined;
  c.faultIf(true, { kind: "steps" });
}

function compileDirect(plan: Plan, linker: Linker): WasmModule {
  const c = new Context(plan, linker);
  const idle = plan.segments.idleCycles();
  c.emit(c.top.set(localSlot(1, "i32").get));
  findFrame(c);
  c.loadFuel();
  writeGraph(c.body, plan.segments.successors, {
    node: (segment, jump) => writeOrStop(c, segment, idle, jump),
    loopHeader: (segment) => checkFuel(c, segment),
  });
  return directModule(c.body);
}

/** Node 0 of a piece's graph picks the segment to start with, and node `i + 1` is `members[i]`. */
function compileResumable(
  plan: Plan,
  linker: Linker,
  members: readonly number[],
  entries: ReadonlySet<number>,
  idle: ReadonlySet<number>,
): WasmModule {
  const c = new Context(plan, linker);
  const { body } = c;
  const { segments } = plan;
  const [start, given] = [localSlot(0, "i32").get, localSlot(1, "i32").get];
  // Segment 0 is given the caller's stack pointer, and any other its own.
  c.emit(c.top.set(select(start, loads.i32(given, record.caller), given)));
  findFrame(c);
  if (plan.frame.grows) c.emit(c.stackPointer.set(given));
  c.loadFuel();

  const nodes = new Map(members.map((segment, i) => [segment, i + 1]));
  const within = (list: readonly number[]): number[] =>
    list.flatMap((segment) => nodes.get(segment) ?? []);
  const starts = members.filter((segment) => entries.has(segment));
  const graph: Graph = [
    within(starts),
    ...members.map((segment) =>
      segments.list[segment]!.end === "call" ? [] : within(segments.successors[segment]!),
    ),
  ];
  writeGraph(body, graph, {
    loopHeader: (node) => checkFuel(c, members[node - 1]!),
    node(node, jump) {
      if (node === 0) {
        const cases = starts.map((segment) => ({
          low: BigInt(segment),
          high: BigInt(segment),
          label: body.openBlock(),
        }));
        branchOnValue(body, { code: start, as: i32, signed: false }, cases, cases[0]!.label);
        for (const segment of starts.toReversed()) {
          body.close();
          jump(nodes.get(segment)!);
        }
        return;
      }
      writeOrStop(c, members[node - 1]!, idle, (to) => {
        if (nodes.has(to)) return jump(nodes.get(to)!);
        c.saveFuel();
        yieldToDriver(c, to, c.stackPointer.get);
      });
    },
  });
  return pieceModule(body);
}
