import { execFileSync } from "node:child_process";
import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import { definePass, load, optimize, parse, print } from "../../../src/index.ts";
import { packageFile } from "../../../src/io/package-root.ts";
import { forEachOperand, int, make, walkOperand } from "../../../src/pass.ts";
import { needs } from "../../support/needs.ts";

const source = "int __GIMPLE f (int *p, int a) { int x; x = *p; a = x + 2; return a; }";

function inPass(run) {
  optimize(parse(source), { passes: [definePass({ name: "look", summary: "", run })] });
}

it("prints statements, operands, types, blocks and edges as a dump does", () => {
  const seen = [];
  inPass((fn) => {
    const [read, sum] = fn.statements();
    const block = fn.blockOf(sum);
    const draft = make.assign(sum.lhs, "mult", read.lhs, int(read.lhs.type, 3));
    const edited = fn.update(sum, (each) => void (each.op = "minus"));
    seen.push(read, read.operands[0], fn.parameters[0].type, draft, edited, block);
    seen.push(block.predecessors[0]);
  });
  const plain = (text) => text.replace(/_\d+/g, "");
  const expected = ["x = *p(D);", "*p(D)", "int *", "a = x * 3;", "a = x - 2;", "<bb 2>", "(0, 2)"];
  expect(seen.map((each) => plain(`${each}`))).toEqual(expected);
  expect(seen.map((each) => plain(inspect(each)))).toEqual(expected);
});

/** The kinds of the statements and operands that would print as `[object Object]`. */
function unprintable(program) {
  const kinds = new Set();
  const note = (each) => {
    if (each.toString === Object.prototype.toString) kinds.add(each.kind);
  };
  for (const { phis, statements } of program.functions.flatMap((each) => each.blocks)) {
    for (const statement of [...phis, ...statements]) {
      note(statement);
      if (statement.lhs) note(statement.lhs);
      forEachOperand(statement, (operand) => walkOperand(operand, note));
    }
  }
  return [...kinds];
}

describe.runIf(needs("gcc-plugin", "corpus"))("every reader and pass makes what prints", () => {
  it.each([
    "bench/corpus/json.c",
    "test/src/gcc/programs/aggregates.c",
    "test/src/gcc/programs/control.c",
    "test/src/gcc/programs/numbers.c",
    "test/ir/text/dump/fixtures/features.c",
  ])("%s", (name) => {
    const file = packageFile(name);
    const program = load(file, { flags: ["-g"] });
    const flags = ["-O2", "-S", "-w", "-o", "/dev/null", "-fdump-tree-optimized=stdout"];
    const dump = execFileSync("gcc", [...flags, file], { encoding: "utf8" });
    const programs = [program, parse(print(program)), parse(dump)];
    programs.push(...optimize(program).steps.flatMap((step) => (step.changed ? step.program : [])));
    expect(programs.flatMap(unprintable)).toEqual([]);
  });
});
