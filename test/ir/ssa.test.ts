import fc from "fast-check";
import { expect, it } from "vitest";
import { cleanUp } from "../../ir/transform/cleanup.ts";
import { caseEdge } from "../../ir/function/edges.ts";
import { commit, openFunction } from "../../ir/function/snapshot.ts";
import { make } from "../../ir/core/make.ts";
import { evaluate, evaluateCondition } from "../../ir/semantics/evaluate.ts";
import { promoteLocals } from "../../ir/transform/ssa/promote.ts";
import { int, local } from "../../ir/core/values.ts";
import { findFault } from "../../ir/verify/index.ts";
import { functionWithGraph, intType, randomGraph } from "../support/random-cfg.ts";

/** Each block computes `a = b + k` for some locals; branches and returns read a local. */
function functionWithLocals(graph, choices) {
  const { fn, blocks } = functionWithGraph(graph);
  const variables = ["a", "b", "c"].map((name) => local(name, intType));
  const first = fn.splitEdge(fn.entry.successors[0]);
  variables.forEach((each, i) => fn.append(first, make.store(each, int(intType, i))));
  let next = 0;
  const choose = () => choices[next++ % choices.length];
  const load = (block) =>
    fn.append(block, make.load(fn.newName(intType), variables[choose() % 3])).lhs;
  for (const block of blocks) {
    for (let n = choose() % 3; n > 0; n--) {
      const { lhs } = fn.append(
        block,
        make.assign(fn.newName(intType), "plus", load(block), int(intType, choose())),
      );
      fn.append(block, make.store(variables[choose() % 3], choose() % 4 ? lhs : load(block)));
    }
    const { terminator } = block;
    if (!terminator) continue;
    const value = choose() % 5 ? load(block) : int(intType, choose());
    fn.replace(terminator, { ...terminator, operands: [value, ...terminator.operands.slice(1)] });
  }
  return fn;
}

/** The first sums that a run computes, and its result. */
function trace(fn) {
  const state = new Map();
  const read = (operand) => (operand.kind === "int" ? operand : state.get(operand));
  const seen = [];
  let edge = fn.entry.successors[0];
  for (let idle = 0; idle < 400 && seen.length < 20; idle++) {
    const block = edge.to;
    for (const [name, value] of block.phis.map((phi) => [phi.lhs, read(fn.phiArgument(phi, edge))]))
      state.set(name, value);
    edge = block.successors[0];
    for (const { kind, op, lhs, operands } of block.statements) {
      const values = operands.map(read);
      if (kind === "return") return [...seen, "return", values[0].value].slice(0, 20);
      if (kind === "cond")
        edge = block.successor(evaluateCondition(fn, op, ...values) ? "true" : "false");
      else if (kind === "switch") edge = caseEdge(block, values[0].value);
      else state.set(lhs, kind === "assign" ? evaluate(fn, op, intType, values) : values[0]);
      if (op === "plus") seen.push(state.get(lhs).value);
    }
  }
  return seen.slice(0, 20);
}

it("keeps what a function computes through into-SSA, cleanup and a snapshot", () => {
  const choices = fc.array(fc.nat(9), { minLength: 30, maxLength: 60 });
  const property = fc.property(randomGraph, choices, (graph, picks) => {
    const fn = functionWithLocals(graph, picks);
    const expected = trace(fn);
    expect(promoteLocals(fn)).toHaveLength(3);
    expect(findFault(fn)?.message).toBeUndefined();
    expect([...fn.statements()].filter(({ kind }) => kind === "load" || kind === "store")).toEqual(
      [],
    );
    expect(trace(fn)).toEqual(expected);

    cleanUp(fn);
    const rebuilt = openFunction({ ...commit(fn) }, fn.program);
    expect(findFault(rebuilt)?.message).toBeUndefined();
    expect(trace(rebuilt)).toEqual(expected);
    const { edits } = rebuilt;
    cleanUp(rebuilt);
    expect(rebuilt.edits).toBe(edits);
  });
  fc.assert(property, { seed: 3, numRuns: 1500 });
});
