/** What `.ASSUME (predicate, args…)` promises: the ranges under which the predicate is true. */
import type { Func } from "../../function/func.ts";
import { inspect } from "../../function/snapshot.ts";
import type { FunctionDefinition } from "../../core/program.ts";
import type { Call } from "../../core/statements.ts";
import { isIntegerLike, type IntegerLike } from "../../core/types.ts";
import { isValue, type SsaName, type Value } from "../../core/values.ts";
import { isInvertible, operandRange } from "./backward.ts";
import { Solver } from "./branches.ts";
import { operationOf } from "./definitions.ts";
import type { Ranges } from "./index.ts";
import { widthOf, type Range } from "./range.ts";
import type { RangeScope } from "./scope.ts";

/** How many definitions are visited for one parameter. */
const BUDGET = 64;

const known = new WeakMap<FunctionDefinition, (Range | undefined)[]>();

/** The range of `name`, an argument of the call, after it. `analyse` must ignore assumptions. */
export function assumedRange(
  fn: Func,
  call: Call,
  name: SsaName,
  analyse: (predicate: Func) => Ranges,
): Range | undefined {
  const [callee, ...values] = call.operands;
  const symbol = callee?.kind === "address" ? callee.place : callee;
  const predicate = symbol?.kind === "function" ? fn.program.definition(symbol.name) : undefined;
  if (!predicate || predicate.name === fn.name || !isIntegerLike(name.type)) return undefined;
  let ranges = known.get(predicate);
  if (!ranges) {
    ranges = inspect(predicate, fn.program, (body) => parameterRanges(body, analyse(body)));
    known.set(predicate, ranges);
  }
  let result = widthOf(name.type).varying;
  ranges.forEach((range, i) => {
    if (values[i] === name && range?.width === result.width) result = result.intersect(range);
  });
  return result;
}

function parameterRanges(fn: Func, ranges: Ranges): (Range | undefined)[] {
  return fn.parameters.map((parameter) => {
    const target = fn.existingDefaultName(parameter);
    if (!target || !isIntegerLike(target.type)) return undefined;
    const { empty, varying } = widthOf(target.type);
    let budget = BUDGET;
    /** The target's range where `value`, as `scope` sees it, lies in `wanted`. */
    const given = (value: Value, wanted: Range, scope: RangeScope): Range => {
      const possible = scope.range(value)?.intersect(wanted);
      if (possible?.isEmpty) return empty;
      const range = scope.range(target)!;
      if (!possible || budget-- <= 0) return range;
      const solved = range.intersect(new Solver(fn, target, scope).given(value, possible));
      const definition = fn.definition(value);
      if (definition?.kind === "phi") {
        const ways = fn
          .blockOf(definition)
          .predecessors.map((edge) =>
            given(definition.operands[edge.index]!, possible, ranges.scopeOn(edge)),
          );
        return solved.intersect(ways.reduce((a, b) => a.union(b), empty));
      }
      const operation = operationOf(fn, value);
      const operands = operation?.operands.map((each) => scope.range(each));
      if (!operation || !isInvertible(operation.op) || !operands?.every((each) => !!each)) {
        return solved;
      }
      const type = value.type as IntegerLike;
      const first = operandRange(operation.op, type, possible, operands, 0, fn.semantics);
      return solved.intersect(given(operation.operands[0]!, first, scope));
    };

    let result = empty;
    for (const { terminator } of fn.blocks) {
      if (terminator?.kind !== "return") continue;
      const [value] = terminator.operands;
      if (!value || !isValue(value) || !isIntegerLike(value.type)) return varying;
      result = result.union(given(value, widthOf(value.type).nonzero, ranges.scopeAt(terminator)));
    }
    return result;
  });
}
