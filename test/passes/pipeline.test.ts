import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { constraints, levelEntries, unoptimizedWarnings } from "../../passes/pipeline.ts";
import { builtinPasses } from "../../passes/registry.ts";
import { needs } from "../support/needs.ts";

const optimizing = ["O1", "O2", "Os"] as const;

it.each(constraints)("runs $before before $after: $reason", ({ before, after }) => {
  const orders = optimizing.map((level) => levelEntries(level).map((entry) => entry.pass));
  const relevant = orders.filter((order) => order.includes(before) && order.includes(after));
  expect(relevant.length).toBeGreaterThan(0);
  for (const order of relevant)
    expect(order.lastIndexOf(before)).toBeLessThan(order.lastIndexOf(after));
});

it("has a place in -O2 or -O0 for every built-in pass", () => {
  const placed = [
    ...levelEntries("O2").map((entry) => entry.pass),
    ...unoptimizedWarnings.split(","),
  ];
  expect(builtinPasses.map((pass) => pass.name).filter((name) => !placed.includes(name))).toEqual(
    [],
  );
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
