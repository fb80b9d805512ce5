import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  dumpsOf,
  faultIn,
  pastes,
  throughPlugin,
} from "../../../../bench/support/dump-flavours.ts";
import { printDump } from "../../../../ir/text/dump/print/index.ts";
import { looksLikeDump, readDump } from "../../../../ir/text/dump/read/index.ts";
import { parse, print, run } from "../../../../src/index.ts";
import { scratchFolder } from "../../../support/cli.ts";
import { needs } from "../../../support/needs.ts";
import { dumpOf, edgesOf, gccDump, statementsOf } from "./support.ts";

const sample = join(import.meta.dirname, "fixtures/flavours.c");

describe("each flavour has the plugin's CFG", () => {
  for (const version of [11, 12, 14, 16] as const) {
    it.runIf(needs(version === 12 ? "gcc-plugin" : `gcc-${version}`))(`from GCC ${version}`, () => {
      const expected = throughPlugin(version, sample);
      for (const flavour of ["-lineno", "-uid", "-all", "-gimple", "-gimple-all-lineno"]) {
        dumpsOf(version, sample, flavour).forEach((dump, i) => {
          expect(faultIn(dump, expected[i]), flavour).toBeUndefined();
        });
      }
    });
  }

  it.runIf(needs("gcc-11"))("GCC 11's -uid is the same program as its plain dump", () => {
    const [plain, withUid] = ["", "-uid"].map((each) => dumpsOf(11, sample, each)[0]);
    expect(printDump(readDump(withUid))).toBe(printDump(readDump(plain)));
  });
});

describe.runIf(needs("gcc-16"))("a dump of C23", () => {
  const text = `
    [[gnu::noipa]] _BitInt(37) add (_BitInt(37) a, unsigned _BitInt(7) b) { return a + b * 3uwb; }
    [[gnu::noipa]] typeof (nullptr) none (void) { return nullptr; }
    [[gnu::noipa]] bool both (int a, bool b) { return a > 2 && b; }
    int main (void) { none (); return add (-9, 100) + both (3, true); }`;

  it.each(["", "-gimple-uid"])("with%s runs", (flavour) => {
    const file = join(scratchFolder({ "x.c": text }), "x.c");
    for (const dump of dumpsOf(16, file, flavour)) {
      const program = parse(dump);
      expect(print(program)).toContain("add (_BitInt(37) a, unsigned _BitInt(7) b)");
      expect(run(parse(print(program))).status).toBe(36);
    }
  });
});

it.each([
  ["i_2(D) * 4ul, 1:2", "p_1(D) + i_2(D) * 4"],
  ["i_2(D) * ", "p_1(D) + i_2(D) * 1"],
])("GCC 16's __MEM with '%s' is an address with an index", (rest, address) => {
  const body = `int _3;\n__BB(2):\n_3 = __MEM <int> (p_1(D) + ${rest});\nreturn _3;`;
  const text = `int __GIMPLE (ssa)\nf (int * p, __SIZETYPE__ i)\n{\n${body}\n}\n`;
  expect(print(readDump(text))).toContain(`__TARGET_MEM <int> (${address})`);
});

describe("a pasted dump", () => {
  const dumps = new Map();
  const dump = (name) => dumps.get(name) ?? dumps.set(name, gccDump(sample, name)).get(name);

  it.runIf(needs("gcc")).each(Object.keys(pastes))("%s is the same program", (way) => {
    for (const text of [dump("ssa-lineno"), dump("optimized-gimple"), dump("optimized-all")]) {
      expect(printDump(parse(pastes[way](text)))).toBe(printDump(parse(text)));
    }
  });

  const twice = dumpOf("int f (int a)", "int _2;", "_2 = a_1(D) * 2; | return _2;");
  const asDiff = (text) => `@@ -1,9 +1,9 @@\n${text.replace(/^/gm, " ")}`;

  it("may stand in a mail, quoted to several depths", () => {
    const other = pastes["quoted twice"](twice.replace("int f", "int g"));
    const mail = `On Monday, you wrote:\n${pastes.quoted(twice)}\nAnd before:\n${other}\n-- \nMe\n`;
    expect(parse(mail).functions.map(({ name }) => name)).toEqual(["f", "g"]);
  });

  it("has its faults shown at the user's own line and column", () => {
    expect(() => parse(pastes.quoted(twice.replace("return _2", "return _2 _2")))).toThrow(
      /:7:15: error: expected ';'\n +7 \| > {3}return _2 _2;/,
    );
  });

  it("that is a diff gives its new side, and says so", () => {
    const said = [];
    const diff = asDiff(twice).replace(/^ (.*)\* 2;/m, "-$1* 2;\n+$1+ 7;");
    const program = parse(diff, { report: ({ message }) => said.push(message) });
    expect(printDump(program)).toBe(printDump(parse(twice.replace("* 2", "+ 7"))));
    expect(said).toEqual([expect.stringContaining("this is a diff")]);
  });

  it("that is a diff with a gap is refused", () => {
    const diff = asDiff(twice).replace("   return", "@@ -20,3 +20,3 @@ int _2;\n$&");
    expect(() => parse(diff)).toThrow("this diff leaves out a part of 'f'");
  });

  it("is not seen in C that quotes one", () => {
    expect(looksLikeDump(`/*\n${pastes.quoted(twice)}*/\nint x;\n`)).toBe(false);
    expect(looksLikeDump(`// > <bb 2> :\nint x;\n`)).toBe(false);
  });
});

describe("a line that may be a jump", () => {
  const around = (line) =>
    dumpOf("int f ()", "", `${line} | <bb 3> : | return 1; | <bb 4> : | return 2;`);

  it.each([
    "[0:0] goto <bb 4>; [INV]",
    "[0:0 discrim 1] goto <bb 4>;",
    "[dir[1]/a b.c:3:4 discrim 2] goto <bb 4>; [100.00%]",
    "goto <bb 4>; [INV]   <-- here",
  ])("%s is one", (line) => {
    expect(edgesOf(readDump(around(line)))).toContain("2 fallthru 4");
  });

  it.each([
    "[what] goto <bb 4>; [INV]",
    "> goto <bb 4>;",
    "+ goto <bb 4>;",
    "# goto <bb 4>;",
    "got <bb 4>;",
    "g (); goto <bb 4>;",
    "goto <bb 4>; goto <bb 3>;",
    "x: return 3;",
    '__asm__ goto ("" :::: ? L);',
    "12 g ();",
    "g (); h ();",
  ])("%s is refused", (line) => {
    expect(() => readDump(around(line))).toThrow(/:6:\d+: error: /);
  });

  it("is not one for a word in a string, and a barrier gets a note", () => {
    const said = [];
    const text = around(
      'g ("goto <bb 4>; if"); [static-chain: &FRAME.1] [return slot optimization]',
    );
    const program = readDump(text, { report: ({ message }) => said.push(message) });
    expect(statementsOf(program)[0].kind).toBe("opaque");
    expect(said).toEqual([expect.stringContaining("keeps it as a barrier")]);
  });
});
