/** The code of a segment: its statements, and the edges that it leaves by. */
import type { Operator } from "../../../ir/core/operators.ts";
import type { BlockData, CaseRange, EdgeData } from "../../../ir/core/program.ts";
import { hasSize, type Asm, type Assign, type Statement } from "../../../ir/core/statements.ts";
import { boolType, isIntegerLike, sameType, type Type } from "../../../ir/core/types.ts";
import { int, isValue, type Value } from "../../../ir/core/values.ts";
import { DATA, TYPES, UNSET } from "../abi.ts";
import { unsupported } from "../stop.ts";
import { i32, type Code } from "../wasm/instructions.ts";
import { branchOnValue, type Case } from "../wasm/switch.ts";
import { inlineBuiltin } from "./builtins.ts";
import { finishCall, makeCall, makeReturn, requestCall } from "./calls.ts";
import { typeIn, type Context } from "./context.ts";
import { doubtOf, passDoubt, settleDoubts } from "./doubts.ts";
import { observeEdge, observeStatement } from "./observations.ts";
import { anyUnset, initialized, labelPointer, move, read, sourceOf, write } from "./operands.ts";
import { inputOf, operation } from "./operators.ts";
import { integersFor, unknownLayout, zeroParts, type Parts } from "./representation.ts";
import { clobber, enterFunction } from "./stack.ts";
import { unsetBitsOf } from "./unset-bits.ts";

type Jump = (segment: number) => void;

export function writeSegment(c: Context, index: number, jump: Jump): void {
  const { segments } = c.plan;
  const { block, receives, statements, end, landing } = segments.list[index]!;
  c.statement = receives;
  if (index === 0) enterFunction(c);
  if (receives) c.attempt(() => finishCall(c, receives));
  const take = (edge: EdgeData): void => {
    observeEdge(c, block, segments.block(edge.to));
    c.attempt(() => copyPhis(c, block, segments.block(edge.to)));
    jump(segments.first(edge.to));
  };

  for (const statement of statements) {
    c.endStatement();
    c.statement = statement;
    if (hasSize(statement)) c.steps++;
    settleDoubts(c, statement);
    observeStatement(c, statement);
    if (end === "call" && statement === statements.at(-1) && statement.kind === "call") {
      const dispatcher =
        statement === lastCall(block) ? segments.dispatcherAfter(block) : undefined;
      c.attempt(() => {
        if (dispatcher) copyPhis(c, block, dispatcher);
        requestCall(c, statement, index + 1);
      });
    } else c.attempt(() => writeStatement(c, statement, block, take));
  }

  c.payForSteps();
  const last = statements.at(-1)?.kind;
  if (landing) {
    const { dispatcher } = landing;
    if (dispatcher) c.attempt(() => copyPhis(c, dispatcher, block));
    jump(landing.next);
  } else if (end === "next") jump(index + 1);
  else if (
    end === "block" &&
    last !== "cond" &&
    last !== "switch" &&
    last !== "goto" &&
    last !== "return"
  ) {
    const [edge] = segments.takenEdges(block);
    if (edge) take(edge);
    else c.undefinedIf(true, "control reaches a point that is marked as unreachable");
  }
  c.endSegment();
}

function lastCall(block: BlockData): Statement | undefined {
  return block.statements.findLast((statement) => statement.kind === "call");
}

function writeStatement(
  c: Context,
  statement: Statement,
  block: BlockData,
  take: (edge: EdgeData) => void,
): void {
  switch (statement.kind) {
    case "assign":
      return assign(c, statement);
    case "load":
    case "store":
      return move(c, statement.lhs, statement.operands[0]);
    case "clobber":
      return clobber(c, statement);
    case "call":
      return (inlineBuiltin(c.linker, statement) ?? makeCall)(c, statement);
    case "return":
      return makeReturn(c, statement);
    case "cond": {
      const { op, operands } = statement;
      if (c.linker.tracksUnset)
        c.undefinedIf(unsetBitsOf(c, op, boolType, operands)[0]!, BRANCH_ON_UNSET);
      const [holds] = compute(c, op, boolType, operands);
      const edge = (kind: string): EdgeData => block.successors.find((each) => each.kind === kind)!;
      c.payForSteps();
      c.body.when(holds!, () => take(edge("true")));
      return take(edge("false"));
    }
    case "switch":
      return branchMany(c, statement.operands[0], block.successors, take);
    case "goto": {
      const edges = block.successors.map((edge) => {
        const values = c.plan.segments
          .block(edge.to)
          .labels.map(({ name }) => BigInt(labelPointer(c, name)));
        return { ...edge, cases: values.map((value) => ({ low: value, high: value })) };
      });
      return branchMany(c, statement.operands[0], edges, take);
    }
    case "asm":
      return emptyAsm(c, statement);
    case "opaque":
      throw unsupported(`the statement '${statement.text}'`);
    case "predict":
    case "debug":
    case "phi":
      return;
  }
}

const BRANCH_ON_UNSET = "a branch depends on an uninitialized value";

function compute(c: Context, op: Operator, type: Type, operands: readonly Value[]): Parts {
  const d = c.integers;
  const strict = operands.reduce<Code | boolean>(
    (all, each) => d.and(all, d.not(anyUnset(c, each))),
    true,
  );
  return operation(
    c,
    op,
    type,
    operands.map((operand) => inputOf(c, operand)),
    strict,
  );
}

function assign(c: Context, statement: Assign): void {
  const { op, lhs, operands } = statement;
  c.assign(lhs, compute(c, op, lhs.type, operands));
  if (c.linker.tracksUnset) c.assign(lhs, unsetBitsOf(c, op, lhs.type, operands), UNSET);
  passDoubt(c, statement);
}

/** The engine's time grows faster than the nesting, so more cases than this are searched in halves. */
const MOST_CASES = 256;

function branchMany(
  c: Context,
  index: Value,
  edges: readonly EdgeData[],
  take: (edge: EdgeData) => void,
): void {
  const { body } = c;
  const { type } = index;
  if (!isIntegerLike(type)) throw unknownLayout(type);
  c.undefinedIf(anyUnset(c, index), BRANCH_ON_UNSET);
  c.payForSteps();
  const test = (op: Operator, bound: bigint): Code =>
    operation(c, op, boolType, [inputOf(c, index), inputOf(c, int(type, bound))], false)[0]!;
  const otherwise = body.openBlock();

  const search = (ranges: readonly (CaseRange & { edge: EdgeData })[]): void => {
    if (ranges.length > MOST_CASES) {
      const middle = ranges.length >> 1;
      body.when(test("lt", ranges[middle]!.low), () => search(ranges.slice(0, middle)));
      return search(ranges.slice(middle));
    }
    const targets = [...new Set(ranges.map(({ edge }) => edge))];
    const labels = new Map(targets.map((edge) => [edge, body.openBlock()]));
    const cases = ranges.map(({ low, high, edge }): Case => ({
      low,
      high,
      label: labels.get(edge)!,
    }));
    if (type.bits <= 64) {
      const as = integersFor(type.bits);
      branchOnValue(
        body,
        { code: c.keep(as.kind, read(c, index)[0]!), as, signed: type.signed },
        cases,
        otherwise,
      );
    } else {
      for (const { low, high, label } of cases)
        body.branchIf(i32.and(test("ge", low), test("le", high)), label);
      body.branch(otherwise);
    }
    for (const edge of targets.toReversed()) {
      body.close();
      take(edge);
      c.endStatement();
    }
  };
  const ranges = edges.flatMap((edge) => (edge.cases ?? []).map((range) => ({ ...range, edge })));
  search(ranges.toSorted((a, b) => (a.low < b.low ? -1 : 1)));

  body.close();
  const fallback = edges.find((edge) => edge.kind === "default");
  if (fallback) take(fallback);
  else c.undefinedIf(true, "a computed goto leads to no label of its function");
}

function copyPhis(c: Context, from: BlockData, to: BlockData): void {
  if (to.phis.length === 0) return;
  const index = c.plan.segments.edgeIndex(from.id, to);
  const moves = to.phis.filter(({ lhs, operands }) => operands[index] !== lhs);
  const targets = new Set<Value>(moves.map((phi) => phi.lhs));
  for (const plane of c.planes) {
    const values = moves.map(({ operands }) => {
      const value = operands[index]!;
      const parts = read(c, value, plane);
      return targets.has(value) ? c.keepParts(typeIn(plane, value.type), parts) : parts;
    });
    moves.forEach((phi, i) => c.assign(phi.lhs, values[i]!, plane));
  }
  const doubted = moves.filter(({ lhs }) => c.plan.doubtful.has(lhs));
  const doubts = doubted.map(({ operands }) => {
    const value = operands[index]!;
    return targets.has(value) ? c.keep("i32", doubtOf(c, value)) : doubtOf(c, value);
  });
  doubted.forEach((phi, i) => c.assign(phi.lhs, [doubts[i]!], TYPES));
}

/** An asm with no instruction passes each input that is tied to an output on to it. */
function emptyAsm(c: Context, { template, outputs, operands, constraints }: Asm): void {
  const instructions = template.replace(/\/\*.*?\*\/|#.*|\b(nop|pause|[mls]fence)\b/g, "");
  if (/[^\s;]/.test(instructions)) throw unsupported(`asm ${JSON.stringify(template)}`);
  outputs.forEach((output, i) => {
    const name = /^\[\w+\]/.exec(constraints[i] ?? "")?.[0];
    const tied = operands.find((_, k) => {
      const constraint = constraints[outputs.length + k]!.replace(/^\[\w+\](?=.)/, "");
      return constraint.split(",").some((each) => each === String(i) || each === name);
    });
    if (!tied) {
      if (output.kind === "ssa") write(c, output, initialized(output.type, zeroParts(output.type)));
    } else if (sameType(tied.type, output.type)) move(c, output, tied);
    else {
      const input = isValue(tied)
        ? inputOf(c, tied)
        : { type: tied.type, parts: sourceOf(c, tied)(DATA) };
      const op =
        isIntegerLike(tied.type) && isIntegerLike(output.type) ? "convert" : "view_convert";
      write(c, output, initialized(output.type, operation(c, op, output.type, [input], false)));
    }
  });
}
