import { join } from "node:path";
import { diffLines } from "diff";
import { describe, expect, it } from "vitest";
import { definePass, int, load, make, optimize, parse } from "../../../src/index.ts";
import { gimple, snapshot } from "../../../src/vitest.ts";
import { scratchFolder } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";

const changedLines = (a, b) =>
  diffLines(snapshot(a), snapshot(b)).flatMap(({ added, removed, value }) =>
    added || removed
      ? value
          .trimEnd()
          .split("\n")
          .map((line) => (added ? "+" : "-") + line)
      : [],
  );

/** A chain of 300 diamonds that look much alike, numbered from the top as a compiler would. */
function diamonds(insertAt = -1, inserted = "") {
  let version = 1;
  const fresh = () => `_${++version}`;
  let [text, last] = ["", "x_1(D)"];
  for (let i = 0; i < 300; i++) {
    const b = 2 + 2 * i;
    const phi =
      i === 0 ? "" : `${fresh()} = __PHI (__BB${b - 2}: ${last}, __BB${b - 1}: _${version - 1});`;
    if (i > 0) last = `_${version}`;
    const extra = i === insertAt ? `${fresh()} = ${inserted.replace("LAST", last)};` : "";
    const sum = fresh();
    text += `__BB(${b}): ${phi} ${extra} ${sum} = ${last} + 1;
      if (${sum} > ${i % 3}) goto __BB${b + 1}; else goto __BB${b + 2};
      __BB(${b + 1}): ${fresh()} = ${sum} * 3; goto __BB${b + 2};\n`;
    last = sum;
  }
  const declarations = Array.from({ length: version - 1 }, (_, i) => `int _${i + 2};`).join(" ");
  return parse(
    `int __GIMPLE (ssa) f (int x) { ${declarations} ${text} __BB(602): return ${last}; }`,
  );
}

const small = (step = 1) => gimple`
  int __GIMPLE (ssa) f (int x)
  {
    int y; int _3; int _4;
    __BB(2):
    y_2 = x_1(D) * 1;
    _3 = y_2 + ${step};
    _4 = x_1(D) / 2;
    return _3;
  }`;

describe("snapshots", () => {
  it.each([
    [0, "LAST ^ 5"],
    [0, "LAST + 1"],
    [150, "LAST + 1"],
    [299, "x_1(D) * 3"],
  ])("differ by one line for a statement inserted in diamond %i: %s", (at, statement) => {
    expect(changedLines(diamonds(), diamonds(at, statement))).toEqual([
      expect.stringMatching(/^\+ {2}int _\S+ = /),
    ]);
  });

  it.runIf(needs("gcc-plugin"))(
    "differ by one line for a statement at the top of a C function",
    () => {
      const steps = Array.from(
        { length: 200 },
        (_, i) => `s += g ? p[${i}] : h ((struct P) { s, ${i} });`,
      );
      const [before, after] = ["", "int first = s * 9;"].map((top) => {
        const code = `struct P { int a, b; }; int g, h (struct P);
        int f (int *p, int s) { ${top} ${steps.join("\n")} return s; }`;
        return load(join(scratchFolder({ "f.c": code }), "f.c"));
      });
      expect(changedLines(before, after)).toEqual([
        expect.stringMatching(/^\+ {2}int first_\w+ = s\(D\) \* 9;$/),
      ]);
    },
  );

  it("give different values different names", () => {
    const defined = snapshot(diamonds()).match(/(?<=int )_\S+(?= =)/g);
    expect(new Set(defined).size).toBe(899);
  });

  it("hold a program", () =>
    expect(small()).toMatchInlineSnapshot(`
    int f (int x)
    {
      <bb start> :
      int y_nt6 = x(D) * 1;
      int _mxt = y_nt6 + 1;
      int _t9v = x(D) / 2;
      return _mxt;
    }
  `));

  it("hold only what each pass changed, under names that last", () => {
    expect(optimize(small(), { passes: "tailc,dce,fold,dce" })).toMatchInlineSnapshot(`
      @@ dce1: f <bb start>
      -  int _t9v = x(D) / 2;
      @@ fold: f <bb start>
      -  int y_nt6 = x(D) * 1;
      -  int _mxt = y_nt6 + 1;
      +  int _mxt = x(D) + 1;
    `);
  });

  it("hold a dump with its details", () => {
    const { dumps } = optimize(small(), { passes: "dce", dumps: ["dce-details"] });
    expect(dumps[0]).toMatchInlineSnapshot(`
      ;; dce: f
      Marking useful stmt: return _mxt;
      Marking useful stmt: _mxt = y_nt6 + 1;
      Marking useful stmt: y_nt6 = x(D) * 1;
      Eliminating unnecessary statements:
      Deleting : _gone1 = x(D) / 2;
      int f (int x)
      {
        <bb start> :
        int y_nt6 = x(D) * 1;
        int _mxt = y_nt6 + 1;
        return _mxt;
      }
    `);
  });
});

describe("matchers", () => {
  const halve = definePass({
    name: "halve",
    summary: "wrong for a negative value",
    run(fn) {
      for (const each of fn.statements()) {
        if (each.op === "trunc_div")
          fn.replace(
            each,
            make.assign(each.lhs, "rshift", each.operands[0], int(each.lhs.type, 1)),
          );
      }
    },
  });
  const half = gimple`int __GIMPLE (ssa) f (int x) { int _2; __BB(2): _2 = x_1(D) / 2; return _2; }`;

  it("scan a dump", () => {
    const result = optimize(small(), { passes: "dce,fold", dumps: ["dce-details"] });
    expect(result).toMatchDump("* 1", { after: "dce1", times: 2 });
    expect(result).toMatchDump(/Deleting : (_4)/, { after: "dce", times: 1 });
    expect(result).not.toMatchDump("* 1", { after: "fold" });
    expect(() => expect(result).toMatchDump("+ 2;")).toThrow(
      /after 'dce', 'fold'; the nearest[^]*\+ 1;/,
    );
    expect(() => expect(result).toMatchDump("return", { times: 2 })).toThrow("found 1 time in");
    expect(() => expect(result).not.toMatchDump("x", { after: "pre" })).toThrow(
      "no instance 'pre'",
    );
  });

  it("tell whether a pass changes something", () => {
    expect(small()).toBeUnchangedBy("tailr");
    expect(small()).not.toBeUnchangedBy(halve);
    expect(() => expect(small()).toBeUnchangedBy(["tailr", "dce"])).toThrow(
      /but 'dce' made this one\n@@ dce: f[^]*\n- .* \/ 2;/,
    );
  });

  const choice = (name, [p, q], [a, b], result, operands = `${p}_1(D) - ${q}_2(D)`) => {
    const blocks = [
      `__BB(${a}): ${result}_7 = ${operands}; goto __BB${b};`,
      `__BB(${b}): ${result}_8 = __PHI (${[`__BB2: 0`, `__BB${a}: ${result}_7`][a < b ? "slice" : "reverse"]().join()}); return ${result}_8;`,
    ];
    return gimple`int __GIMPLE (ssa) ${name} (int ${p}, int ${q}) { int ${result};
      __BB(2): if (${p}_1(D) > ${q}_2(D)) goto __BB${a}; else goto __BB${b};
      ${(a < b ? blocks : blocks.reverse()).join("\n")} }`.functions[0];
  };

  it("compare functions up to renaming", () => {
    const first = choice("f", "xy", [3, 4], "r");
    expect(choice("g", "ba", [9, 5], "sum")).toEqualUpToRenaming(first);
    expect(choice("f", "xy", [3, 4], "r", "y_2(D) - x_1(D)")).not.toEqualUpToRenaming(first);
    expect(() => expect(small(2)).toOptimizeTo("dce", small())).toThrow(
      /changed by 'dce'[^]*\n\+ .* \+ 2;/,
    );
  });

  it("tell whether behaviour is kept", () => {
    expect(half).toKeepBehaviourUnder("O2");
    expect(() => expect(half).toKeepBehaviourUnder(["dce", halve])).toThrow("'halve'");
    expect(() => expect(parse("int g;")).toKeepBehaviourUnder("dce")).toThrow(
      "no function could be run",
    );
  });

  it("refuse what is no program", () => {
    expect(() => expect("text").not.toBeUnchangedBy("dce")).toThrow("expected a program");
  });
});
