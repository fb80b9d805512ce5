import { expect, it } from "vitest";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { load, optimize } from "../../../src/index.ts";
import { Random } from "../../../ir/support/random.ts";
import { Machine } from "../../../src/run/index.ts";
import { branchyArguments, branchyFunctions } from "../../support/branchy-c.ts";
import { needs } from "../../support/needs.ts";

const FUNCTIONS = 8;

function generate(seed, flags) {
  const folder = mkdtempSync(join(tmpdir(), "midend-"));
  try {
    writeFileSync(join(folder, "random.c"), branchyFunctions(seed, FUNCTIONS));
    return load(join(folder, "random.c"), { flags: ["-w", ...flags] });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function results(program, calls) {
  const machine = new Machine(program, { maxSteps: 100_000 });
  return calls.map(([name, args]) => machine.call(name, args).outcome);
}

it.runIf(needs("gcc-plugin")).each([
  [1, "repeat(thread),loopdone,repeat(threadfull)", []],
  [2, "evrp,dom,ccp,loopdone,vrp,copyprop", ["-g"]],
  [3, "profile_estimate,loopdone,repeat(ccp,threadfull,vrp,dom)", ["-fwrapv"]],
])(
  "random functions of seed %i behave alike after %s",
  (seed, passes, flags) => {
    const program = generate(seed, flags);
    const random = new Random(seed);
    const calls = Array.from({ length: 100 * FUNCTIONS }, (_, i) => [
      `f${i % FUNCTIONS}`,
      branchyArguments(random),
    ]);
    const before = results(program, calls);
    const isDefined = (_, i) => before[i].kind === "returned";
    const optimized = optimize(program, { passes }).program;
    expect(optimized).not.toBe(program);
    expect(before.filter(isDefined).length).toBeGreaterThan(calls.length / 2);
    expect(results(optimized, calls.filter(isDefined))).toEqual(before.filter(isDefined));
  },
  60_000,
);
