import { callEffects, evaluateCondition, hasSize, loops } from "../../ir/index.ts";
import type { Block, Edge, Func, Loop, Value } from "../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../pass.ts";
import { BlockCopier, whyNotCopyable } from "../toolkit/index.ts";

/**
 * Copies the tests at the top of a loop in front of it, so that the loop tests at its bottom.
 *
 *     while (i < n) body;    =>    if (i < n) do body; while (i < n);
 *
 * The same statements run in the same order. The body is then sure to run once the loop is
 * entered, which lets `lim` hoist its loads.
 *
 * GCC's counterpart is `ch`.
 */
export const ch: FunctionPass = definePass({
  name: "ch",
  summary: "copy loop headers, turning while loops into do-while loops",
  flag: "tree-ch",
  parameters: { "max-loop-header-insns": 20 },
  pure: true,
  run(fn, context) {
    const { dump, allow, count } = context;
    const forest = loops(fn);
    const plans = forest.all.map((loop) => ({ loop, headers: headersToCopy(fn, loop, context) }));
    const copier = new BlockCopier(fn);
    // Outer loops first: the copy of an inner header may add a latch to the loop around it.
    for (const { loop, headers } of plans) {
      const last = headers.at(-1);
      if (!last || !allow(loop.header.terminator)) continue;
      const { from, to } = last.onward;
      dump.detail`Duplicating header of the loop ${loop.number} up to edge ${from}->${to}, ${last.size} insns.`;
      const { entries } = loop;
      // The new header must not be that of an inner loop too.
      if (to.predecessors.length > 1) fn.splitEdge(last.onward);
      copier.copyRegion(
        entries,
        headers.map(({ onward }) => onward.from),
      );
      dump.detail`Loop ${loop.number} is now do-while loop.`;
      count("Loop headers copied");
    }
    copier.finish();
  },
});

interface Header {
  /** The edge by which it stays in the loop. */
  readonly onward: Edge;
  /** With the headers before it. */
  readonly size: number;
}

function headersToCopy(fn: Func, loop: Loop, { dump, options, parameter }: PassContext): Header[] {
  if (loop.latches.some((latch) => testsAtBottom(loop, latch))) {
    dump.detail`Loop ${loop.number} is do-while loop`;
    return [];
  }
  dump.detail`Loop ${loop.number} is not do-while loop: latch is not empty.`;
  const headers: Header[] = [];
  for (let block = loop.header, size = 0; ;) {
    const onward = block.successors.find((edge) => loop.contains(edge.to))!;
    size += block.statements.filter(hasSize).length;
    let reason = whyNotDuplicated(fn, loop, block);
    if (size > parameter("max-loop-header-insns")) reason ??= "contains too many insns";
    if (options.optimizeSize && !isDecidedOnEntry(fn, loop, block))
      reason ??= "optimizing for size";
    if (reason) {
      dump.detail`  Not duplicating bb ${block}: ${reason}.`;
      return headers;
    }
    dump.detail`    Will duplicate bb ${block}`;
    headers.push({ onward, size });
    block = onward.to;
  }
}

function leaves(loop: Loop, block: Block): boolean {
  return block.successors.some((edge) => !loop.contains(edge.to));
}

function testsAtBottom(loop: Loop, { from }: Edge): boolean {
  const isEmpty = from.predecessors.length === 1 && !from.statements.some(hasSize);
  return leaves(loop, from) || (isEmpty && leaves(loop, from.predecessors[0]!.from));
}

function whyNotDuplicated(fn: Func, loop: Loop, block: Block): string | undefined {
  const isFirst = block === loop.header;
  if (block.terminator?.kind !== "cond") return "it does not end by conditional";
  if (!leaves(loop, block)) return "both successors are in loop";
  if (!isFirst && block.predecessors.length > 1) return "it has multiple predecessors";
  if (block.predecessors.some((edge) => edge.isAbnormal)) return "an abnormal edge enters it";
  for (const statement of block.statements) {
    if (statement.kind === "call" && callEffects(fn, statement).builtin?.effects !== "const") {
      return "it contains call";
    }
    if (
      !isFirst &&
      statement.kind !== "assign" &&
      statement.kind !== "cond" &&
      hasSize(statement)
    ) {
      return "condition based on non-IV loop variant";
    }
  }
  return whyNotCopyable(fn, block);
}

/** Then the copy folds away, and costs no space. */
function isDecidedOnEntry(fn: Func, loop: Loop, block: Block): boolean {
  const [test] = block.statements;
  if (block !== loop.header || test?.kind !== "cond") return false;
  return loop.entries.every((entry) => {
    const [left, right] = test.operands.map((value): Value => {
      const phi = fn.definition(value);
      return phi?.kind === "phi" && fn.blockOf(phi) === block ? fn.phiArgument(phi, entry) : value;
    });
    return evaluateCondition(fn, test.op, left!, right!) !== undefined;
  });
}
