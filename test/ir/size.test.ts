import { expect, it } from "vitest";
import { load, sizeOf } from "../../src/index.ts";
import { scratchFolder } from "../support/cli.ts";
import { needs } from "../support/needs.ts";

it.runIf(needs("gcc-plugin"))("counts no goto in a program's size, computed or not", () => {
  const cwd = scratchFolder({
    "jump.c": `int f (int i) { static void *to[] = { &&a, &&b }; goto *to[i]; a: return 1; b: return 2; }`,
  });
  const program = load(`${cwd}/jump.c`);
  const kinds = program.functions[0].blocks.flatMap(({ phis, statements }) =>
    [...phis, ...statements].map(({ kind }) => kind),
  );
  expect(kinds).toContain("goto");
  expect(sizeOf(program)).toBe(kinds.filter((kind) => !["goto", "predict"].includes(kind)).length);
});
