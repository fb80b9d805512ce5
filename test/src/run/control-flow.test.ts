import { describe, expect, it } from "vitest";
import { Machine } from "../../../src/run/index.ts";
import { needs } from "../../support/needs.ts";
import { compile } from "./support.ts";

/** A random graph of gotos, which is mostly irreducible, and the hash of the path through it. */
function maze(seed, size) {
  const draw = (range) => ((seed = Math.imul(seed, 1103515245) + 12345) >>> 8) % range;
  const nodes = Array.from({ length: size }, (_, i) => [draw(size), (i + 1 + draw(2)) % size]);
  let hash = 1;
  for (let [at, left] = [0, 3000]; left > 0; left--) {
    hash = (Math.imul(hash, 31) + at + 7) >>> 0;
    at = nodes[at][hash & 64 ? 0 : 1];
  }
  const lines = nodes.map(
    ([yes, no], i) =>
      `l${i}: if (!left--) return h; h = h * 31 + ${i + 7}; if (h & 64) goto l${yes}; goto l${no};`,
  );
  return { body: `unsigned h = 1, left = 3000;\n${lines.join("\n")}`, hash: BigInt(hash) };
}

describe.runIf(needs("gcc-plugin"))("arbitrary control flow", () => {
  it("takes the right path, also in a function that is compiled in pieces", () => {
    const mazes = [...Array.from({ length: 25 }, (_, i) => maze(i, 2 + i)), maze(99, 500)];
    const machine = new Machine(
      compile(mazes.map(({ body }, i) => `unsigned f${i}(void) { ${body} }\n`).join("")),
    );
    expect(mazes.map((_, i) => machine.call(`f${i}`).outcome.value)).toEqual(
      mazes.map(({ hash }) => hash),
    );
  });

  it("finds each case of a wide switch", () => {
    const values = Array.from({ length: 700 }, (_, i) => i * i * (i % 2 ? 1 : -1));
    const cases = values.map((value, i) => `case ${value}: return ${i};`).join("\n");
    const machine = new Machine(compile(`int f(long x) { switch (x) { ${cases} } return -1; }`));
    const found = [...values, 2, 1e12].map((value) =>
      Number(machine.call("f", [value]).outcome.value),
    );
    expect(found).toEqual([...values.keys(), -1, -1]);
  });
});
