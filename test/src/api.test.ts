/** `midend/pass` as users see it: its names, its declarations and its reference. */
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { emitDeclarations, makeReference, readEntries } from "../../scripts/api/reference.ts";
import { packageFile } from "../../src/io/package-root.ts";
import * as api from "../../src/pass.ts";
import { scratchFolder } from "../support/cli.ts";

/** A name that a release has exported stays in the list for good. */
it("exports what it has promised, and no more", async () => {
  const names = Object.entries(api).flatMap(([name, value]) => {
    const isNoun =
      typeof value === "object" && Object.values(value).some((each) => typeof each === "function");
    return isNoun ? Object.keys(value).map((member) => `${name}.${member}`) : [name];
  });
  await expect(`${names.toSorted().join("\n")}\n`).toMatchFileSnapshot("api-names.txt");
});

describe("the declarations", () => {
  /** A user's project, in which midend is installed. */
  let project;
  let reference;
  beforeAll(async () => {
    project = mkdtempSync(join(tmpdir(), "midend-test-"));
    const installed = join(project, "node_modules", "midend");
    const declarations = join(installed, "dist", "types");
    emitDeclarations(packageFile(), declarations);
    cpSync(packageFile("package.json"), join(installed, "package.json"));
    const { dependencies } = JSON.parse(readFileSync(packageFile("package.json"), "utf8"));
    mkdirSync(join(installed, "node_modules"));
    for (const name of Object.keys(dependencies))
      symlinkSync(packageFile("node_modules", name), join(installed, "node_modules", name));
    reference = await makeReference(packageFile(), declarations);
  });
  afterAll(() => rmSync(project, { recursive: true, force: true }));

  it("have comments, and mention only types that are exported", () => {
    expect(reference.problems).toEqual([]);
  });

  it("are what docs/api/ shows; if not, run `npm run docs`", () => {
    const folder = packageFile("docs", "api");
    expect(readdirSync(folder).toSorted()).toEqual([...reference.pages.keys()].toSorted());
    for (const [file, text] of reference.pages)
      expect(readFileSync(join(folder, file), "utf8"), file).toBe(text);
  });

  it("compile under --strict, without skipLibCheck or the types of Node", () => {
    writeFileSync(
      join(project, "mine.mts"),
      `import { definePass, type Func } from "midend/pass";
       export const mine = definePass({ name: "mine", summary: "", run: (fn: Func) => void fn.name });
       // @ts-expect-error The types are not \`any\`.
       definePass({ name: 1 });`,
    );
    const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2023"];
    const tsc = packageFile("node_modules", ".bin", "tsc");
    const { status, stdout } = spawnSync(tsc, [...flags, "mine.mts"], {
      cwd: project,
      encoding: "utf8",
    });
    expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
  });
});

it("finds what a reference would lack, and leaves out what is not public", () => {
  const root = scratchFolder({
    "tsconfig.json":
      '{ "compilerOptions": { "stripInternal": true, "rootDir": ".", "allowImportingTsExtensions": true } }',
    "door.ts": '// Things.\nexport { Box, bare, helpers, open } from "./inner.ts";',
    "inner.ts": `
      export interface Secret { size: number }
      /** Doubles. */
      export function twice(x: number): number { return 2 * x; }
      export function bare(): void {}
      /** Opens. */
      export const open = (): Secret => ({ size: 1 });
      /** Helps. */
      export const helpers = { twice, bare };
      /** Holds. */
      export class Box {
        size = 0;
        #own = 0;
        private mine = 0;
        /** @internal */
        inner(): void {}
        shake(): void {}
      }`,
  });
  symlinkSync(packageFile("node_modules"), join(root, "node_modules"));
  emitDeclarations(root, join(root, "out"));
  const { sections, problems } = readEntries(root, join(root, "out"), "door.ts");
  expect(problems).toEqual([
    "inner.ts: Box.shake has no doc comment",
    "inner.ts: Secret is not exported, but open mentions it",
    "inner.ts: bare has no doc comment",
    "inner.ts: helpers.bare has no doc comment",
  ]);
  const [[{ title }, [box, , helpers]]] = sections;
  expect(title).toBe("Things");
  expect(box.members.flatMap(({ signatures }) => signatures)).toEqual([
    "size: number",
    "shake(): void",
  ]);
  expect(helpers.members[0]).toEqual({
    signatures: ["helpers.twice(x: number): number"],
    doc: "Doubles.",
  });
});
