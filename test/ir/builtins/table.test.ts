import { describe, expect, it } from "vitest";
import { builtinNamed } from "../../../ir/builtins/index.ts";
import { parsePrintfFormat } from "../../../ir/builtins/printf-format.ts";
import { builtinTable } from "../../../ir/builtins/table.ts";

const POINTERS = ["pointer", "constPointer", "string", "constString"];

describe("the table of builtins", () => {
  const rows = [...builtinTable.values()];

  it("gives roles only to arguments of a fitting type", () => {
    for (const { name, signature, reads, writes, allocation, format, fortifies } of rows) {
      const type = (index) => signature.parameters[index];
      for (const { pointer, extent, length } of [...reads, ...writes]) {
        expect(POINTERS, name).toContain(type(pointer));
        if (["counted", "searched", "bounded"].includes(extent))
          expect(type(length), name).toBe("size");
      }
      for (const { pointer } of writes) expect(type(pointer), name).not.toMatch(/^const/);
      for (const index of allocation?.size ?? []) expect(type(index), name).toBe("size");
      if (format) expect(type(format.argument), name).toBe("constString");
      if (fortifies) expect(type(fortifies.objectSize), name).toBe("size");
    }
  });

  // Alias analysis trusts the lists, so a pointer that is left out would miscompile.
  it("tells what happens through each pointer of a function whose effects are bounded", () => {
    for (const { name, effects, signature, reads, writes } of rows) {
      if (effects === "const" || effects === "any") continue;
      const told = [...reads, ...writes].map(({ pointer }) => pointer);
      signature?.parameters.forEach((type, index) => {
        if (POINTERS.includes(type)) expect(told, name).toContain(index);
      });
      if (effects === "pure") expect(writes, name).toEqual([]);
    }
  });

  it("derives a fortified form from the plain one", () => {
    expect(builtinNamed("__builtin___snprintf_chk")).toMatchObject({
      effects: "any",
      signature: { parameters: ["string", "size", "int", "size", "constString"], variadic: true },
      format: { argument: 4 },
      fortifies: { plain: { name: "snprintf" }, objectSize: 3, added: 2 },
    });
    expect(builtinNamed("__memcpy_chk").fortifies).toMatchObject({ objectSize: 3, added: 1 });
  });

  it("knows a reserved name only with its prefix", () => {
    expect(builtinNamed("clzl")).toBeUndefined();
    expect(builtinNamed("__builtin_clzl").computes).toBe("clz");
    expect(builtinNamed("ffsl").computes).toBe("ffs");
  });
});

it("splits a printf format into directives and the text around them", () => {
  expect(parsePrintfFormat("a%2$-*1$.3lld%%\nb")).toMatchObject([
    { before: "a", position: 2, flags: "-", width: "*1$", precision: "3", length: "ll" },
    { before: "", conversion: "%" },
    { before: "\nb", text: "" },
  ]);
  expect(parsePrintfFormat("%").map(({ text }) => text)).toEqual(["%", ""]);
});
