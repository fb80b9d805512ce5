import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { packageFile } from "../../src/io/package-root.ts";
import * as library from "../../src/index.ts";

/** A name that a release has exported stays in this list for good. */
const exported = `
  Builder InputError Machine PassError Stepper UsageError aliasing bisect blockOrder cTypes
  callGraph calleeName check checkRules compare compareDebug definePass defineRule diff
  dominators evaluate explainWarnings float foldStatement forEachUse formatDiagnostic
  formatResult formatStop hasSideEffects htmlReport induction int isConstant load loadPlugin
  loops make mapUses memorySsa newPass optimize parse parseRules postDominators print ranges
  reachableFrom reduce run sameOperand sameType search sizeOf startWorker`
  .trim()
  .split(/\s+/);

it("exports what it has promised, and no more", () => {
  expect(Object.keys(library).toSorted()).toEqual(exported.toSorted());
});

it("documents every export", () => {
  const page = readFileSync(packageFile("docs", "library.md"), "utf8");
  expect(exported.filter((name) => !new RegExp(`\`${name}[\`(]`).test(page))).toEqual([]);
});

it("lets a pass fold one statement", () => {
  const { definePass, foldStatement, optimize, parse, print } = library;
  const once = definePass({
    name: "once",
    summary: "fold each statement once",
    run(fn, context) {
      for (const statement of fn.statements()) foldStatement(fn, statement, context);
    },
  });
  const program = parse("int __GIMPLE f (int a) { a = a * 0; return a; }");
  expect(print(optimize(program, { passes: [once] }).program)).toMatch(/a_\d+ = 0;/);
});
