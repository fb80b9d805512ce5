import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { blockFrequencies } from "../../../../ir/analysis/frequencies.ts";
import { float } from "../../../../ir/core/float.ts";
import { cTypes, x86_64 } from "../../../../ir/core/layout.ts";
import { printDot } from "../../../../ir/text/dot.ts";
import {
  formatOperand,
  formatStatement,
  gccNaming,
} from "../../../../ir/text/dump/print/format.ts";
import { printDump } from "../../../../ir/text/dump/print/index.ts";
import { readDump } from "../../../../ir/text/dump/read/index.ts";
import { printJson } from "../../../../ir/text/json.ts";
import { needs } from "../../../support/needs.ts";
import { dumpOf, statementsOf } from "./support.ts";

const c = cTypes(x86_64);

const loop = `
;; Function sum (sum, funcdef_no=0, decl_uid=1000, cgraph_uid=1, symbol_order=0)

int sum (struct list * p)
{
  int i;
  int _1;

  <bb 2> [local count: 268435456]:
  goto <bb 4>; [100.00%]

  <bb 3> [local count: 805306368]:
  _1 = p_4(D)->value;
  i_5 = i_2 + _1;

  <bb 4> [local count: 1073741824]:
  # i_2 = PHI <0(2), i_5(3)>
  if (i_2 <= 9)
    goto <bb 3>; [75.00%]
  else
    goto <bb 5>; [25.00%]

  <bb 5> [local count: 268435456]:
  return i_2;

}


`;

describe("dumps", () => {
  it("prints a function as GCC does, with counts that follow from the probabilities", () => {
    expect(printDump(readDump(loop.replace(/count: \d+/g, "count: 1")))).toBe(loop);
  });

  it.each([
    [float(c.double, 1), "1.0e+0"],
    [float(c.double, -0), "-0.0"],
    [float(c.double, 123456), "1.23456e+5"],
    [float(c.float, 0.1), "1.00000001490116119384765625e-1"],
    [float(c.double, 1e100), "1.00000000000000001590289110975991804683608085639452813898e+100"],
    [float(c.double, -Infinity), " -Inf"],
  ])("prints float %#", (value, text) => {
    expect(formatOperand(value)).toBe(text);
  });

  it("prints a phi with or without its blocks", () => {
    const program = readDump(loop);
    const { phis, predecessors } = program.functions[0]!.blocks[3]!;
    expect(formatStatement(phis[0]!, { predecessors })).toBe("i_2 = PHI <0(2), i_5(3)>");
    expect(formatStatement(phis[0]!)).toBe("i_2 = PHI <0, i_5>");
  });

  it("shows positions, edges and other names on request", () => {
    const program = readDump(loop.replace("i_5 =", "[my file.c:3:7] i_5 ="));
    expect(printDump(program)).toBe(loop);
    expect(printDump(program, { lineno: true })).toContain("  [my file.c:3:7] i_5 = i_2 + _1;");
    const blocks = printDump(program, { blocks: true });
    expect(blocks).toContain(
      ";;   basic block 4, loop depth 1\n;;    pred:       2\n;;                3\n",
    );
    expect(printDump(readDump(blocks))).toBe(loop);
    const naming = { ...gccNaming, block: (id: number) => `b${id}` };
    expect(printDump(program, { naming })).toContain("PHI <0(b2), i_5(b3)>");
  });
});

describe("block frequencies", () => {
  /** Each entry is a block's two targets, and the percentage of the first. */
  const frequencies = (branches: [number, number, number][]): number[] => {
    const blocks = branches.map(
      ([first, second, percentage], i) =>
        `if (a_1(D) > 0) | goto <bb ${first}>; [${percentage}%] | else | goto <bb ${second}>; [${100 - percentage}%] | <bb ${i + 3}> :`,
    );
    const [definition] = readDump(
      dumpOf("void f (int a)", "", `${blocks.join(" | ")} | return;`),
    ).functions;
    return [...blockFrequencies(definition!)].slice(2).map((each) => Number(each.toFixed(3)));
  };

  it("multiplies through nested loops", () => {
    expect(
      frequencies([
        [3, 5, 75],
        [3, 4, 90],
        [2, 2, 50],
      ]),
    ).toEqual([4, 30, 3, 1]);
  });

  it("loses nothing in an irreducible loop", () => {
    expect(
      frequencies([
        [3, 4, 50],
        [4, 5, 50],
        [3, 5, 50],
      ]).at(-1),
    ).toBe(1);
  });

  it("bounds a loop that is never left", () => {
    expect(frequencies([[2, 3, 100]])).toEqual([101, 0]);
  });
});

describe("other forms", () => {
  it.runIf(needs("graphviz"))("DOT shows a user's text as text", () => {
    const text = String.raw`"\"] }|<b> &lt; \\N \\l ${"x".repeat(20_000)}"`;
    const program = readDump(dumpOf("void f ()", "", `g (${text}); | return;`) + loop);
    const input = printDot(program);
    const { status, stdout, stderr } = spawnSync("dot", ["-Tjson"], { input, encoding: "utf8" });
    expect([status, stderr]).toEqual([0, ""]);
    const drawn = JSON.parse(stdout).objects.flatMap(
      ({ _ldraw_: marks = [] }: { _ldraw_?: { text?: string }[] }) =>
        marks.map((mark) => mark.text),
    );
    expect(drawn.join("")).toContain(formatStatement(statementsOf(program)[0]!));
    expect(JSON.parse(stdout).edges).toHaveLength(8);
  });

  it("JSON refers to types, locals and names by number", () => {
    const { types, functions } = JSON.parse(printJson(readDump(loop)));
    const [{ blocks, names, locals, parameters }] = functions;
    expect(types[locals[parameters[0]].type].text).toBe("struct list *");
    expect(blocks[3].statements[0]).toMatchObject({
      kind: "cond",
      op: "le",
      text: "if (i_2 <= 9)",
      operands: [
        { kind: "ssa", version: 2 },
        { kind: "int", value: "9" },
      ],
    });
    expect(blocks[3].successors[0]).toEqual({ to: 3, kind: "true", probability: 0.75 });
    expect(names.map((name: { text: string }) => name.text)).toEqual([
      "_1",
      "i_2",
      "p_4(D)",
      "i_5",
    ]);
  });
});
