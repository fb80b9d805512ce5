import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { InputError } from "../../../ir/support/diagnostic.ts";
import { importC } from "../../../src/gcc/import.ts";
import { needs } from "../../support/needs.ts";
import { c, folderWith, linesOf, statementsOf, variableOf } from "./support.ts";

const clean = `#include "step.h"\n/* café */\nint f (int a) {\n  return a + STEP;\n}\n`;
const header = { "step.h": "#define STEP 7\n" };
const utf16 = Buffer.from(`\ufeff${clean}`, "utf16le");

function expectClean(file: string) {
  const program = importC({ file });
  expect(linesOf(program)).toEqual(["_2 = a_1(D) + 7;", "return _2;"]);
  expect(statementsOf(program)[0]!.location).toMatchObject({ file, line: 4, column: 12 });
}

describe.runIf(needs("gcc-plugin"))("source files", () => {
  it.each(
    Object.entries({
      plain: clean,
      "a byte-order mark": `\ufeff${clean}`,
      CRLF: clean.replaceAll("\n", "\r\n"),
      "UTF-16LE": utf16,
      "UTF-16BE": Buffer.from(utf16).swap16(),
      "Latin-1": Buffer.from(clean, "latin1"),
      "no-break spaces": clean.replaceAll(" ", "\u00a0"),
      "Latin-1 no-break spaces": Buffer.from(clean.replaceAll(" ", "\u00a0"), "latin1"),
    }),
  )("reads %s", (_, contents) => {
    const folder = folderWith({ ...header, "a.c": contents });
    expectClean(join(folder, "a.c"));
    expect(readdirSync(folder).sort()).toEqual(["a.c", "step.h"]);
  });

  it.each(["a b.c", `it's "x".c`, "-o.c", "@list.c", "é\\??=.c"])(
    "reads a file named %s",
    (name) => {
      const before = process.cwd();
      process.chdir(folderWith({ ...header, "list.c": "--version" }));
      onTestFinished(() => process.chdir(before));
      for (const contents of [clean, utf16]) {
        writeFileSync(name, contents);
        expectClean(name);
      }
    },
  );

  it("finds a header in the parent folder of a file that it had to copy", () => {
    const folder = folderWith(header);
    mkdirSync(join(folder, "src"));
    const file = join(folder, "src", "a.c");
    writeFileSync(file, Buffer.from(clean.replace("step", "../step"), "utf16le"));
    expectClean(file);
  });

  it("leaves the bytes of strings alone", () => {
    const latin = c(Buffer.from('char\u00a0s[] = "é\u00a0";', "latin1"));
    expect(variableOf(latin, "s").initializer).toMatchObject({ bytes: "\xe9\xa0\0" });
    const utf8 = c(`char q = '"',\u00a0s[] = "\u00a0";`);
    expect(variableOf(utf8, "s").initializer).toMatchObject({ bytes: "\xc2\xa0\0" });
  });

  it("does not preprocess a .i file again", () => {
    const program = importC({ text: "int linux (void) { return 1; }", name: "a.i" });
    expect(program.functions[0]).toMatchObject({
      name: "linux",
      location: { file: "a.i", line: 1 },
    });
  });

  it("leaves nothing of GCC's dumps behind", () => {
    const folder = folderWith({ ...header, "a.c": clean });
    importC({ file: join(folder, "a.c") }, { flags: ["-fdump-tree-all", "-MD"] });
    expect(readdirSync(folder).sort()).toEqual(["a.c", "step.h"]);
  });
});

describe.runIf(needs("gcc-plugin"))("errors", () => {
  it("passes on GCC's, with the line and the second place", () => {
    expect(() => c("int x;\n/* é */ float x;\n")).toThrowErrorMatchingInlineSnapshot(`
      [InputError: test.c:2:15: error: conflicting types for 'x'; have 'float'
          2 | /* é */ float x;
            |               ^
      test.c:1:5: note: previous declaration of 'x' with type 'int'
          1 | int x;
            |     ^]
    `);
  });

  it("names the line that included a faulty header", () => {
    const folder = folderWith({ "a.c": '\n#include "b.h"\n', "b.h": "int int x;\n" });
    expect(() => importC({ file: join(folder, "a.c") })).toThrow(
      /b\.h:1:5: error: [^]*a\.c:2: note: included from here/,
    );
  });

  it("passes on a flag that GCC rejects", () => {
    expect(() => c("", { flags: ["-std=c77"] })).toThrow(/gcc: unrecognized .*-std=c77/);
  });

  it("says nothing of GCC's warnings", () => {
    const reported: unknown[] = [];
    c("int f (void) { return undeclared (1 / 0); }", { report: (each) => reported.push(each) });
    expect(reported).toEqual([]);
  });

  it("names a file that is not there", () => {
    expect(() => importC({ file: "no/such.c" })).toThrow(InputError);
    expect(() => importC({ file: "no/such.c" })).toThrow("'no/such.c': there is no such file");
  });
});
