import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { hasAttribute, sizeOf } from "../../../ir/core/program.ts";
import { local } from "../../../ir/core/values.ts";
import { builtinPasses } from "../../../passes/pipeline.ts";
import { definePass } from "../../../passes/pass.ts";
import { print } from "../../../src/io/emit.ts";
import { load } from "../../../src/io/load.ts";
import { optimize } from "../../../src/manager/optimize.ts";
import { Digester } from "../../../src/search/cache/digest.ts";
import { Space } from "../../../src/search/cache/space.ts";
import { pack, unpack } from "../../../src/search/evaluate/problem.ts";
import { Scorer } from "../../../src/search/evaluate/scorer.ts";
import { Stepper } from "../../../src/search/stepper.ts";
import { needs } from "../../support/needs.ts";
import { tour } from "./support.ts";

const names = [...builtinPasses.map((pass) => pass.name), "optsize", "repeat(ccp,dce)"];
const orderings = fc.array(fc.constantFrom(...names), { maxLength: 20, size: "max" }).map(String);

function expectSameAsManager(program, space, numRuns) {
  const property = fc.property(orderings, (passes) => {
    const state = space.apply(space.root, passes);
    const expected = optimize(program, { passes }).program;
    expect(print(state.program)).toBe(print(expected));
    expect(state.size).toBe(sizeOf(expected));
  });
  fc.assert(property, { numRuns, seed: 1 });
}

describe("the cache", () => {
  it("gives the IR that the manager gives", () => {
    const space = new Space(tour(), {});
    expectSameAsManager(tour(), space, 500);
    expect(space.figures.hits).toBeGreaterThan(space.figures.misses / 2);
  });

  it("does so within its limit, when it has to forget", () => {
    const space = new Space(tour(), {}, 0.1);
    expectSameAsManager(tour(), space, 60);
    expect(space.figures.bytes).toBeLessThanOrEqual(0.1 * 2 ** 20);
  });

  it.runIf(needs("gcc-plugin", "corpus"))("does so on a real program, sent as text", () => {
    const program = load(packageFile("bench", "corpus", "json.c"));
    expectSameAsManager(program, new Space(unpack(pack("json.c", program)), {}), 15);
  });

  it("keeps in the text the numbers that passes have used up", () => {
    const { program } = optimize(tour(), { passes: "ccp,thread,cddce,fre" });
    expectSameAsManager(program, new Space(unpack(pack("tour", program)), {}), 25);
  });

  it("gives the steps that are counted without it", () => {
    const [cached, plain] = [16, 0].map((cacheMegabytes) => {
      const settings = { execution: {}, timeLimit: 100, cacheMegabytes };
      return new Scorer([{ name: "tour", program: tour() }], "steps", {}, settings);
    });
    const property = fc.property(orderings, (passes) => {
      const { score } = plain.score({ passes, check: false });
      expect(score).toBeGreaterThan(0);
      expect(cached.score({ passes, check: false }).score).toBe(score);
    });
    fc.assert(property, { numRuns: 25, seed: 2 });
  });

  it("runs a pass again only where the function or what it read has changed", () => {
    const seen = [];
    const spy = definePass({
      name: "spy",
      summary: "",
      run(fn) {
        if (fn.name === "main") seen.push(hasAttribute(fn.program.function("mask"), "const"));
        else seen.push(fn.name);
      },
    });
    const space = new Space(tour(), { plugins: [spy] });
    space.apply(space.root, "spy,spy");
    expect(seen.splice(0)).toHaveLength(4);
    space.apply(space.root, "tailr,spy");
    expect(seen.splice(0)).toEqual(["factorial"]);
    space.apply(space.root, "cddce,pure-const,spy");
    expect(seen).toContain(true);
  });

  it.each([0, 16])("says which passes changed something, with %i MB", (megabytes) => {
    const space = new Space(tour(), {}, megabytes);
    space.apply(space.root, "tailr,tailr,loopdone,loopdone");
    expect(space.changes).toEqual([true, false, true, false]);
  });

  it("tells two locals of one name from one local", () => {
    const [definition] = tour().functions;
    const { type } = definition.parameters[0];
    const [a, b] = [local("x", type), local("x", type)];
    const digester = new Digester();
    const key = (...parameters) => digester.function({ ...definition, parameters });
    expect(key(a, b)).toBe(key(b, a));
    expect(key(a, b)).not.toBe(key(a, a));
  });
});

describe("Stepper", () => {
  it("applies, forks and undoes", () => {
    const stepper = new Stepper(tour());
    const start = stepper.score;
    expect(stepper.apply("cddce")).toBe(true);
    expect(stepper.apply("loopdone")).toBe(true);
    expect(stepper.apply("loopdone")).toBe(false);
    const fork = stepper.fork();
    fork.apply("tailr");
    expect(fork.passes).toEqual(["cddce", "loopdone", "loopdone", "tailr"]);
    expect(print(fork.program)).toBe(print(optimize(tour(), { passes: fork.passes }).program));
    expect(fork.features.call).toBe(stepper.features.call - 1);
    expect(fork.features.size).toBe(fork.score);
    expect(stepper.score).toBeLessThan(start);
    expect([1, 2, 3, 4].map(() => stepper.undo())).toEqual([true, true, true, false]);
    expect(stepper.score).toBe(start);
  });

  it("scores by steps, and stays put on an unknown pass", () => {
    const stepper = new Stepper(tour(), { objective: "steps" });
    const start = stepper.score;
    expect(() => stepper.apply("cdce2x")).toThrow(/no pass/);
    expect(stepper.passes).toEqual([]);
    stepper.apply("cddce");
    expect(stepper.score).toBeLessThan(start - 100);
  });
});
