/** The passes that stand on alias analysis keep the behaviour of programs with any CFG. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { optimize, parse } from "../../src/index.ts";
import { run } from "../../src/run/index.ts";
import { randomGraph } from "../support/random-cfg.ts";

const register = fc.constantFrom("x", "y", "z");
const value = fc.oneof(register, fc.constantFrom("0u", "1u", "5u"));
const place = fc.constantFrom("global", "own.a", "own.b", "*p", "*q");
const spell = (...parts) =>
  fc
    .tuple(...parts.map((each) => (typeof each === "string" ? fc.constant(each) : each)))
    .map((words) => `${words.join(" ")};`);
const statement = fc.oneof(
  spell(register, "=", place),
  spell(place, "=", value),
  spell(register, "=", register, fc.constantFrom("+", "^"), value),
  fc.constantFrom("own = {};", "q = &own.b;", "q = &global;", "q = p;", "show (x);", "z = z + 1u;"),
);
const block = fc.record({
  body: fc.array(statement, { maxLength: 4 }),
  left: register,
  right: value,
});

function source(graph: number[][], blocks) {
  const code = graph.map(([first, second], i) => {
    const { body, left, right } = blocks[i];
    const branch = `if (${left} > ${right}) goto L${first}; else goto L${second};`;
    const end =
      first === undefined ? "return y;" : second === undefined ? `goto L${first};` : branch;
    return `L${i}: ${body.join(" ")} ${end}`;
  });
  return `
    struct Pair { unsigned a; unsigned b; };
    unsigned global;
    unsigned other;
    void show (unsigned);
    unsigned __GIMPLE f (unsigned x, unsigned *p)
    {
      struct Pair own; unsigned y; unsigned z; unsigned *q;
      own = {}; y = 2u; z = 0u; q = &own.a;
      ${code.join("\n")}
    }
    int __GIMPLE main (void)
    {
      unsigned r;
      r = f (0u, &other); show (r); r = f (3u, &global); show (r);
      r = global; show (r); r = other; show (r);
      return 0;
    }`;
}

function behaviour(program, maxSteps) {
  const shown = [];
  const show = ({ args }) => void shown.push(args[0]);
  return { ends: run(program, { maxSteps, externals: { show } }).outcome.kind === "exited", shown };
}

const passes = fc.array(fc.constantFrom("fre", "pre", "dse", "dce", "cddce", "modref"), {
  minLength: 1,
  maxLength: 4,
});

it("keeps what random programs show", { timeout: 60_000 }, () => {
  fc.assert(
    fc.property(
      randomGraph,
      fc.array(block, { minLength: 14, maxLength: 14 }),
      passes,
      (graph, blocks, list) => {
        const program = parse(source(graph, blocks));
        const before = behaviour(program, 2000);
        const after = behaviour(optimize(program, { passes: list }).program, 4000);
        if (before.ends) expect(after).toEqual(before);
        else {
          const length = Math.min(before.shown.length, after.shown.length);
          expect(after.shown.slice(0, length)).toEqual(before.shown.slice(0, length));
        }
      },
    ),
    { seed: 3, numRuns: 150 },
  );
});
