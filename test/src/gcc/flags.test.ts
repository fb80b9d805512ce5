import { expect, it } from "vitest";
import { i386, x86_64 } from "../../../ir/core/layout.ts";
import { defaultSemantics } from "../../../ir/core/program.ts";
import { layoutFromFlags, semanticsFromFlags, splitGccFlags } from "../../../src/gcc/flags.ts";
import { needs } from "../../support/needs.ts";
import { c } from "./support.ts";

it("splits GCC's flags from ours", () => {
  const forwarded =
    "-I inc -Iother -D -O2 -DA=1 -include x.h -std=c99 -g -m32 -fno-builtin-puts -fwrapv";
  const rest = "a.c -O2 -fdump-tree-all -fno-tree-dce -mno-stv -Wall -o out -- -g";
  expect(splitGccFlags(`${forwarded} ${rest}`.split(" "))).toEqual({
    forwarded: forwarded.split(" "),
    rest: rest.split(" "),
  });
  expect(() => splitGccFlags(["-I"])).toThrow("missing argument to '-I'");
});

it("takes the layout from the last flag", () => {
  expect(layoutFromFlags(["-m32"])).toBe(i386);
  expect(layoutFromFlags(["-m32", "-m64"])).toBe(x86_64);
  expect(layoutFromFlags(["-funsigned-char"]).charSigned).toBe(false);
});

it
  .runIf(needs("gcc-plugin"))
  .each([
    "-fwrapv -fno-strict-aliasing -ffinite-loops",
    "-fwrapv -ftrapv",
    "-ftrapv -fwrapv",
    "-fno-strict-overflow -fno-delete-null-pointer-checks",
    "-ffast-math",
    "-ffast-math -fno-fast-math",
    "-ffast-math -fsigned-zeros",
    "-fmath-errno -ffast-math",
    "-frounding-math -ffast-math",
    "-funsafe-math-optimizations",
    "-fassociative-math",
    "-fno-trapping-math -fsignaling-nans",
  ])("gives %s the meaning that GCC does", (line) => {
  const flags = line.split(" ");
  const program = c("int f (void) { return 0; }", { flags });
  expect({ ...defaultSemantics, ...semanticsFromFlags(flags) }).toEqual(
    program.functions[0]!.semantics,
  );
});
