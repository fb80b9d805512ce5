/** Whether a call is the last thing that its function does, as `[tail call]` claims. */
import { builtinOf } from "../builtins/index.ts";
import { accessesVolatile, mayStop } from "./effects.ts";
import type { Block } from "../function/block.ts";
import type { Func } from "../function/func.ts";
import { sameOperand } from "../core/operands.ts";
import type { Call, Draft, Statement } from "../core/statements.ts";
import { isIntegerLike, sameType, type Type } from "../core/types.ts";
import type { Operand } from "../core/values.ts";

/** How far the way from a call to the return is followed. */
export const LONGEST_WAY = 200;

/**
 * Why the callee could not return straight to this function's caller, or nothing if it could.
 * This looks only at what follows the call. That the frame is dead is for `tailc` to find out.
 */
export function whyNotInTailPosition(fn: Func, call: Call): string | undefined {
  return whyNotInTailPositionAt(fn, call, call);
}

/** As `whyNotInTailPosition`, for a call that would take the place of a statement. */
export function whyNotInTailPositionAt(
  fn: Func,
  call: Draft<Call>,
  at: Statement,
): string | undefined {
  // Everything that is known to equal what the callee returns.
  let results: Operand[] = call.lhs ? [call.lhs] : [];
  if (builtinOf(call, fn.program)?.returnsArgument) results.push(call.operands[0]!);
  const isResult = (operand: Operand): boolean =>
    results.some((each) => sameOperand(each, operand));
  if (call.lhs && call.lhs.kind !== "ssa" && call.lhs.kind !== "local") {
    return "its result is stored to memory";
  }

  let block: Block = fn.blockOf(at);
  let statement: Statement | undefined = fn.next(at);
  for (let steps = 0; steps < LONGEST_WAY; steps++) {
    if (!statement) {
      const [edge] = block.successors;
      if (!edge) return "it does not return";
      if (block.successors.length > 1 || edge.isAbnormal) return "it can leave by an abnormal edge";
      block = edge.to;
      const { phis } = block;
      const passed = phis.filter((phi) => isResult(fn.phiArgument(phi, edge)));
      results = results.filter((each) => !phis.some((phi) => phi.lhs === each));
      for (const phi of passed) results.push(phi.lhs);
      statement = firstStatement(fn, block);
      continue;
    }
    if (accessesVolatile(statement)) return "memory is touched after it";
    if (statement.kind === "assign" && mayStop(fn, statement))
      return "-ftrapv checks an operation after it";
    switch (statement.kind) {
      case "return": {
        const [value] = statement.operands;
        if (!value || isResult(value)) return undefined;
        const unset = value.kind === "ssa" && value.isDefault && !value.variable?.isParameter;
        return unset ? undefined : "the function returns something other than its result";
      }
      case "assign": {
        const { op, lhs, operands } = statement;
        const keepsBits =
          op === "copy" || (op === "convert" && sameBits(lhs.type, operands[0]!.type));
        if (keepsBits && isResult(operands[0]!)) results.push(lhs);
        else if (operands.some((value) => value.kind === "ssa" && value === call.lhs)) {
          if (fn.useCount(lhs) === 0) break;
          return op === "convert" ? "its result changes width" : "its result is computed on";
        }
        break;
      }
      case "store":
        if (statement.lhs.kind !== "local" || !isResult(statement.operands[0])) {
          return "memory is touched after it";
        }
        results.push(statement.lhs);
        break;
      case "load":
        return "memory is touched after it";
      case "clobber":
      case "predict":
      case "debug":
      case "phi":
        break;
      case "call":
        return "another call follows it";
      case "asm":
      case "opaque":
        return "a barrier follows it";
      case "cond":
      case "switch":
      case "goto":
        return "a branch follows it";
    }
    statement = fn.next(statement);
  }
  return "no return follows it closely";
}

/** Takes constant time in a long block, but for its leading debug binds. */
export function firstStatement(fn: Func, block: Block): Statement | undefined {
  const first = block.slots.first?.statement;
  return first?.kind === "debug" ? fn.next(first) : first;
}

function sameBits(a: Type, b: Type): boolean {
  return (
    sameType(a, b) || (isIntegerLike(a) && isIntegerLike(b) && a.bits === b.bits && a.bits >= 32)
  );
}

/** Takes `[tail call]` off each call that is not in tail position. */
export function clearStaleTailMarks(fn: Func): void {
  if (fn.tailCalls === 0) return;
  for (const { statement } of fn.allSlots()) {
    if (statement.kind === "call" && statement.tail && whyNotInTailPosition(fn, statement)) {
      fn.replace(statement, { ...statement, tail: false });
    }
  }
}
