import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { builtinPasses, constraints, levelEntries } from "../../passes/pipeline.ts";
import { isGccFlag } from "../../src/gcc/flags.ts";
import { needs } from "../support/needs.ts";

const optimizing = ["O1", "O2", "Os"] as const;

it.each(constraints)("runs $before before $after: $reason", ({ before, after }) => {
  const orders = optimizing.map((level) => levelEntries(level).map((entry) => entry.pass));
  const relevant = orders.filter((order) => order.includes(before) && order.includes(after));
  expect(relevant.length).toBeGreaterThan(0);
  for (const order of relevant)
    expect(order.lastIndexOf(before)).toBeLessThan(order.lastIndexOf(after));
});

it("has a row for every pass that passes/ defines", () => {
  const folder = new URL("../../passes/", import.meta.url);
  const defined = readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) => [
      ...readFileSync(new URL(file, folder), "utf8").matchAll(/^  name: "(.+)",\n  summary/gm),
    ])
    .map(([, name]) => name);
  expect(builtinPasses.map((pass) => pass.name).sort()).toEqual(defined.sort());
});

const isGcc12 = () =>
  spawnSync("gcc", ["-dumpversion"], { encoding: "utf8" }).stdout.startsWith("12");

it.runIf(needs("gcc") && isGcc12()).each(optimizing)(
  "-%s follows the order of gcc -fdump-passes",
  (level) => {
    const { stderr } = spawnSync(
      "gcc",
      [`-${level}`, "-fdump-passes", "-S", "-xc", "-", "-o", "/dev/null"],
      { input: "int f (void) { return 0; }", encoding: "utf8" },
    );
    const theirs = [...stderr.matchAll(/(?:tree|ipa(?!-sra))-(\S+)\s*:\s*ON/g)].map(
      ([, name]) => name,
    );
    const own = ["fold", "stv", "early_uninit", "uninit1", "bounds"];
    const ours = levelEntries(level)
      .map((entry) => entry.instance)
      .filter((name) => !own.includes(name));
    expect([...new Set(theirs)].filter((name) => ours.includes(name))).toEqual(ours);
  },
);

it("declares every -f flag that a pass reads, so that the command line accepts it", () => {
  const folder = new URL("../../passes/", import.meta.url);
  const read = readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) => [
      ...readFileSync(new URL(file, folder), "utf8").matchAll(/flags\["(.+?)"]/g),
    ])
    .map(([, flag]) => flag);
  const declared = builtinPasses.flatMap((pass) => [pass.flag, ...(pass.switches ?? [])]);
  expect(read).toContain("peel-loops");
  expect(read.filter((flag) => !declared.includes(flag) && !isGccFlag(`-f${flag}`))).toEqual([]);
});
