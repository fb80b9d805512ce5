import fc from "fast-check";
import { newFunction } from "../../ir/function/snapshot.ts";
import { cTypes, x86_64 } from "../../ir/core/layout.ts";
import { make } from "../../ir/core/make.ts";
import { defaultSemantics, emptyProgram } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { functionType } from "../../ir/core/types.ts";
import { int, local } from "../../ir/core/values.ts";

export const intType = cTypes(x86_64).int;

/** For each block, the blocks that it leads to. Any shape: unreachable, irreducible, endless. */
export const randomGraph = fc.integer({ min: 1, max: 14 }).chain((count) =>
  fc.array(fc.uniqueArray(fc.nat(count - 1), { maxLength: 3 }), {
    minLength: count,
    maxLength: count,
  }),
);

/** `int f (int x)` with that CFG, branching on `x`. */
export function functionWithGraph(graph: number[][]) {
  const x = local("x", intType, true);
  const header = {
    name: "f",
    type: functionType(intType, [intType]),
    parameters: [x],
    linkage: "external",
    attributes: [],
    semantics: defaultSemantics,
  } as const;
  const fn = newFunction(header, symbolsOf(emptyProgram(x86_64)));
  const blocks = graph.map(() => fn.addBlock());
  fn.addEdge(fn.entry, blocks[0]);
  graph.forEach((targets, i) => {
    const value = fn.defaultName(x);
    if (targets.length === 0) fn.append(blocks[i], make.return(value));
    if (targets.length === 2) fn.append(blocks[i], make.cond("gt", value, int(intType, i)));
    if (targets.length === 3) fn.append(blocks[i], make.switch(value));
    const kinds = [[], ["fallthru"], ["true", "false"], ["default", "case", "case"]][
      targets.length
    ];
    targets.forEach((target, n) => {
      fn.addEdge(blocks[i], blocks[target], {
        kind: kinds[n],
        cases: [{ low: BigInt(n), high: BigInt(n) }],
      });
    });
  });
  return { fn, blocks };
}
