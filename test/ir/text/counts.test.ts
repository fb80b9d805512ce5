import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { optimize, parse, print } from "../../../src/index.ts";
import { needs } from "../../support/needs.ts";

const pick = `int __GIMPLE (ssa,precise(10))
pick (int k)
{
  int _1;

  __BB(2,precise(10)):
  if (k_2(D) > 0)
    goto __BB3(precise(33554432));
  else
    goto __BB4(precise(100663296));

  __BB(3,precise(2)):
  goto __BB4(precise(134217728));

  __BB(4,precise(10)):
  _1 = __PHI (__BB2: 5, __BB3: 9);
  return _1;
}
`;
const dump = (program) => print(program, { format: "dump" });
const counts = (program) =>
  dump(program)
    .match(/\[(local )?count: \d+\]/g)
    .join("");
const stated = "[count: 10][count: 2][count: 10]";

describe("measured counts", () => {
  it("show in a dump, and survive it and our text", () => {
    const program = parse(pick);
    for (const each of [program, parse(dump(program)), parse(print(program))])
      expect(counts(each)).toBe(stated);
    expect(print(program)).toContain(pick.replace("ssa,", "ssa, "));
  });

  it("keep their quality and every digit", () => {
    const text = pick
      .replace("3,precise(2)", "3,adjusted(2305843009213693949)")
      .replace("precise(33554432", "guessed(33554432");
    expect(print(parse(text))).toContain("__BB(3,adjusted(2305843009213693949))");
    expect(print(parse(text))).toContain("__BB3(guessed(33554432))");
  });

  it("are in the JSON", () => {
    const [{ blocks }] = JSON.parse(print(parse(pick), { format: "json" })).functions;
    expect(blocks.map(({ count }) => count.value)).toEqual(["10", "10", "2", "10"]);
  });

  it("follow the edges that a pass removes", () => {
    const { program } = optimize(parse(pick.replace("k_2(D) > 0", "1 > 0")));
    expect(counts(program)).toBe("[count: 10]");
  });

  it("stay as high as they were in a loop that no guess would reach", () => {
    const loop = `void g (int);
      void __GIMPLE (ssa,precise(1)) f (int n) { int i;
        __BB(2,precise(1)): goto __BB3(precise(134217728));
        __BB(3,precise(1000000)): i_2 = __PHI (__BB2: 0, __BB3: i_3); g (i_2); i_3 = i_2 + 1;
          if (i_3 != n_1(D)) goto __BB3(precise(134217594)); else goto __BB4(precise(134));
        __BB(4,precise(1)): return; }`;
    expect(counts(optimize(parse(loop)).program)).toContain("[count: 1000000]");
  });

  it("are not taken from a local estimate", () => {
    const guessed = pick.replace(/precise(\(\d\d?\))/g, "guessed_local$1");
    expect(counts(parse(guessed))).toMatch(
      /^\[local count: 1073741824\]\[local count: 268435456\]/,
    );
  });

  it("are refused if they are no counts", () => {
    expect(() => parse(pick.replace("precise(2)", "precise(2.5)"))).toThrow("a whole number");
  });

  it.runIf(needs("gcc")).each(["", "-gimple", "-blocks-details"])(
    "come back from GCC's dump%s of our text",
    (flavour) => {
      // A call keeps GCC from removing the empty block.
      const input = print(parse(`void g (void);\n${pick.replace("(2)):", "$& g ();")}`));
      const flags = [
        "-fgimple",
        "-xc",
        "-S",
        "-o",
        "/dev/null",
        `-fdump-tree-optimized${flavour}=stdout`,
      ];
      const { stdout } = spawnSync("gcc", [...flags, "-"], { input, encoding: "utf8" });
      expect(counts(parse(stdout))).toBe(stated);
    },
  );
});
