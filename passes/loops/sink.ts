import {
  blockFrequencies,
  blockOrder,
  dominators,
  forEachUse,
  hasSideEffects,
  loops,
  make,
  memorySsa,
  RoundingModes,
  types,
} from "../../ir/index.ts";
import type { Assign, Block, Edge, Func, Load, Statement } from "../../ir/index.ts";
import { definePass, type FunctionPass } from "../pass.ts";

/** The start of a block, or the middle of an edge. */
type Spot = Block | Edge;

/** How many dominators are climbed from the uses. */
const LONGEST_CLIMB = 64;

/**
 * Moves computations and loads down to where they are used, if that runs less often.
 *
 *     _1 = a * b; if (c) use (_1);    =>    if (c) { _1 = a * b; use (_1); }
 *
 * The new place is dominated by the old, so the operands are the same there, and a load moves
 * only where nothing at all was written in between.
 *
 * GCC's counterpart is `sink`. It also sinks stores, and merges those that meet.
 */
export const sink: FunctionPass = definePass({
  name: "sink",
  summary: "move statements down to the branches that use them",
  flag: "tree-sink",
  parameters: { "sink-frequency-threshold": 75 },
  pure: true,
  run(fn, { dump, allow, count, parameter }) {
    const order = blockOrder(fn);
    if (order.reversePostorder.length <= 2) return;
    const [tree, forest, frequencies] = [dominators(fn), loops(fn), blockFrequencies(fn)];
    const threshold = parameter("sink-frequency-threshold") / 100;
    const frequency = (spot: Spot): number =>
      isEdge(spot)
        ? frequencies[spot.from.id]! * (spot.probability ?? 1 / spot.from.successors.length)
        : frequencies[spot.id]!;
    const abnormal = new Set(
      order.reversePostorder.filter((block) => block.predecessors.some((edge) => edge.isAbnormal)),
    );
    const rounding = new RoundingModes(fn);
    const moves = new Map<Statement, Spot>();

    /** The last spot on the way to all uses that is in no further loop. */
    const latestSpot = (statement: Assign | Load, home: Block): Spot | undefined => {
      let spot: Spot | undefined;
      let climbs = LONGEST_CLIMB;
      for (const { statement: use, edge } of fn.useSites(statement.lhs)) {
        const here = edge ? spotOn(edge) : (moves.get(use) ?? fn.blockOf(use));
        if (order.position(blockAt(here)) < 0) return undefined;
        if (spot === undefined || spot === here) spot = here;
        else {
          const [a, b] = [blockAt(spot), blockAt(here)];
          let above = tree.depth(a) <= tree.depth(b) ? a : b;
          while (!tree.dominates(above, a) || !tree.dominates(above, b)) {
            if (climbs-- === 0) return undefined;
            above = tree.parent(above)!;
          }
          spot = above;
        }
        if (spot === home) return undefined;
      }
      while (spot && spot !== home && climbs-- > 0) {
        const block = blockAt(spot);
        const staysOut = forest.loopOf(block)?.contains(home) ?? true;
        const isPlain = isEdge(spot) ? !order.isBackEdge(spot) : !abnormal.has(block);
        if (staysOut && isPlain) return spot;
        spot = isEdge(spot) ? block : tree.parent(block);
      }
      return undefined;
    };

    for (const block of order.reversePostorder.toReversed()) {
      for (const statement of block.statements.toReversed()) {
        if (!canSink(fn, statement) || rounding.pins(statement)) continue;
        const spot = latestSpot(statement, block);
        if (!spot || frequency(spot) >= frequency(block) * threshold) continue;
        if (statement.kind === "load") {
          const memory = memorySsa(fn);
          const there = isEdge(spot) ? memory.atEnd(spot.from) : memory.atStart(spot);
          if (there !== memory.before(statement)) continue;
        }
        if (allow(statement)) moves.set(statement, spot);
      }
    }

    const middles = new Map<Edge, Block>();
    // Later statements come first, so each goes in front of those that have moved.
    for (const [statement, spot] of moves) {
      if (isEdge(spot) && !middles.has(spot)) middles.set(spot, fn.splitEdge(spot));
      const target = isEdge(spot) ? middles.get(spot)! : spot;
      dump.detail`Sinking ${statement}\n from bb ${fn.blockOf(statement)} to bb ${target}`;
      count("Sunk statements");
      const marker = fn.prepend(target, make.placeholder());
      fn.move(statement, marker);
      fn.remove(marker);
    }
  },
});

function isEdge(spot: Spot): spot is Edge {
  return "from" in spot;
}

/** The block that a spot is in, or that it follows. */
function blockAt(spot: Spot): Block {
  return isEdge(spot) ? spot.from : spot;
}

/** Where a phi reads its argument. */
function spotOn(edge: Edge): Spot {
  return edge.from.successors.length > 1 && !edge.isAbnormal ? edge : edge.from;
}

function canSink(fn: Func, statement: Statement): statement is Assign | Load {
  if (statement.kind !== "assign" && statement.kind !== "load") return false;
  if (hasSideEffects(fn, statement) || fn.occursInAbnormalPhi(statement.lhs)) return false;
  // A copy costs nothing, and is not worth a block of its own.
  if (statement.kind === "assign" && statement.op === "copy") return false;
  const kinds = [statement.lhs, ...statement.operands].map(({ type }) => types.scalarOf(type).kind);
  let free = !kinds.includes("unknown");
  forEachUse(statement, (name) => (free &&= !fn.occursInAbnormalPhi(name)));
  return free;
}
