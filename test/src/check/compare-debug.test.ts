import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { compareDebug, definePass, load } from "../../../src/index.ts";
import { gimple } from "../../../src/vitest.ts";
import { midend, scratchFolder } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";

/** The classic slip: a use in a debug bind keeps a statement alive. */
const timid = `{
  name: "timid",
  summary: "delete unused values, unless the debugger wants them",
  run(fn) {
    for (const each of fn.statements()) {
      if (each.op === "mult" && fn.debugUses(each.lhs).length === 0) fn.remove(each);
    }
  },
}`;
const text = `int __GIMPLE (ssa) f (int x)
{
  int y;
  __BB(2):
  y_2 = x_1(D) * 3;
  # DEBUG y => y_2
  return x_1(D);
}`;
const files = {
  "timid.ts": `import { definePass } from "midend";\nexport const timid = definePass(${timid});`,
  "f.gimple": text,
  "f.c": "int f (int x) { int y = x * 3; return x; }",
};

function compare(...argv) {
  return midend(["opt", "-fcompare-debug", "--plugin=timid.ts", ...argv], {
    cwd: scratchFolder(files),
  });
}

it("fails on a pass that reacts to debug binds", () => {
  const { status, stdout, stderr } = compare("f.gimple", "--passes=tailc,timid,tailr");
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  expect(stderr).toMatch(/-fcompare-debug failure: pass 'timid'[^]*\n\+ .* \* 3;/);
});

it.runIf(needs("gcc-plugin"))("reads C with and without -g", () => {
  expect(compare("f.c", "--passes=timid").status).toBe(1);
  expect(compare("f.c", "-g", "--passes=timid").status).toBe(1);
  expect(compare("f.c", "-O2")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^midend: note: the plugin's pass 'timid' does not run.*\n$/),
  });
});

it("blames the pass whose difference lasts", () => {
  const wary = (name) =>
    definePass({
      name,
      summary: "act only without debug binds",
      run(fn) {
        const last = [...fn.statements()].at(-1);
        const { type } = last.operands[0];
        if (fn.hasDebugBinds) return;
        fn.insertBefore(last, {
          kind: "assign",
          op: "negate",
          lhs: fn.newName(type),
          operands: last.operands,
        });
      },
    });
  const program = gimple`${text}`;
  expect(program).toPassCompareDebug([wary("first"), "dce"]);
  expect(
    compareDebug(program, { passes: [wary("first"), "dce", wary("second"), "tailc"] }).pass,
  ).toBe("second");
});

it
  .runIf(needs("gcc-plugin", "corpus"))
  .each(readdirSync(packageFile("bench", "corpus")).filter((name) => name.endsWith(".c")))(
  "finds no difference in %s at -O2",
  (name) => {
    const [plain, withBinds] = [[], ["-g"]].map((flags) =>
      load(packageFile("bench", "corpus", name), { flags }),
    );
    expect(compareDebug(withBinds, {}, plain)?.message).toBeUndefined();
  },
);
