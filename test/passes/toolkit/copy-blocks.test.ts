import { expect, it } from "vitest";
import { loops } from "../../../ir/analysis/loops.ts";
import { definePass, optimize, parse, print } from "../../../src/index.ts";
import { Machine } from "../../../src/run/index.ts";
import { BlockCopier } from "../../../passes/toolkit/copy-blocks.ts";

const program = parse(`
  int __GIMPLE sum (int n)
  {
    int i;
    int total;
    i = 0;
    total = 7;
  head:
    if (i < n) goto body; else goto done;
  body:
    total = total * 3;
    total = total + i;
    i = i + 1;
    goto head;
  done:
    return total;
  }`);

function copied(copy) {
  const run = (fn) => {
    const copier = new BlockCopier(fn);
    copy(copier, loops(fn).all[0]);
    copier.finish();
  };
  const result = optimize(program, { passes: [definePass({ name: "copy", run })] }).program;
  const sums = (each) => {
    const machine = new Machine(each);
    return [0, 1, 2, 3, 9].map((n) => machine.call("sum", [n]).outcome.value);
  };
  expect(sums(result)).toEqual(sums(program));
  return print(result, { format: "dump" });
}

it("peels a loop twice with one repair", () => {
  const text = copied((copier, { entries, blocks, header }) => {
    const first = [...copier.copyRegion(entries, blocks).blocks.values()];
    const onward = first.flatMap((block) => block.successors).filter(({ to }) => to === header);
    copier.copyRegion(onward, blocks);
  });
  expect(text.match(/\* 3;/g)).toHaveLength(3);
});

it("copies a header onto the entry", () => {
  const text = copied((copier, { entries, header }) => copier.copyRegion(entries, [header]));
  expect(text.match(/if \(/g)).toHaveLength(2);
  expect(text.match(/\* 3;/g)).toHaveLength(1);
});

it("copies a path, which keeps its side exit", () => {
  const text = copied((copier, { entries, header, latches }) =>
    copier.copyPath([entries[0], header.successor("true"), latches[0]]),
  );
  expect(text.match(/if \(/g)).toHaveLength(2);
  expect(text.match(/\* 3;/g)).toHaveLength(2);
});
