import { describe, expect, it } from "vitest";
import { parse, print, run } from "../../../src/index.ts";

const gimple = (name, big, bigger) => `int __GIMPLE (ssa) ${name} (void)
{
  int _${big}; int _${bigger}; int _2;
  __BB(${bigger}): _${bigger} = 4; goto __BB${big};
  __BB(2): _2 = __PHI (__BB${big}: _${big}); return _2;
  __BB(${big}): _${big} = _${bigger} + 3; goto __BB2;
}
`;
const dump = (name, big, bigger) => `int ${name} ()
{
  int _2;
  int _${big};
  int _${bigger};

  <bb ${bigger}> :
  _${bigger} = 4;
  goto <bb ${big}>; [INV]

  <bb 2> :
  # _2 = PHI <_${big}(${big})>
  return _2;

  <bb ${big}> :
  _${big} = _${bigger} + 3;
  goto <bb 2>; [INV]

}
`;

describe.each([
  ["our text", gimple],
  ["a dump", dump],
])("the numbers in %s", (_, write) => {
  const read = (text) => {
    const notes = [];
    return { program: parse(text, { report: ({ message }) => notes.push(message) }), notes };
  };

  it("stay as they are, gaps and all", () => {
    const { program, notes } = read(write("main", 700, 90000));
    expect(print(program)).toMatch(/__BB\(90000\):\n {2}_90000 = 4;\n {2}goto __BB700;/);
    expect(notes).toEqual([]);
  });

  it("follow the others, in order and with a note, if they are huge", () => {
    const { program, notes } = read(write("main", 9000000, 16777215));
    expect(print(program)).toBe(print(parse(write("main", 3, 4))));
    expect(program.functions[0].limits).toMatchObject({ version: 5, block: 5 });
    expect(run(program).status).toBe(7);
    expect(notes).toEqual([expect.stringMatching(/^block 16777215 becomes 4|becomes 3/)]);
  });

  it("cost no more in many functions than in one", () => {
    const { program } = read(
      Array.from({ length: 50 }, (_, i) => write(`f${i}`, 7, 90000)).join(""),
    );
    const sizes = program.functions.map(({ limits }) => limits.version + limits.block);
    expect(sizes.reduce((a, b) => a + b)).toBeLessThan(200_000);
  });

  it("do not let a jump to no block reach one that got its number", () => {
    const text = write("main", 9000000, 16777215).replace(/(__BB|bb )2(?=>?;)/, "$13");
    expect(() => parse(text)).toThrow(/no block 3/);
  });
});
