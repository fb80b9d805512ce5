import { describe, expect, it } from "vitest";
import {
  definePass,
  diff,
  int,
  make,
  optimize,
  parse,
  PassError,
  print,
  UsageError,
} from "../../../src/index.ts";
import { describePlan } from "../../../src/manager/describe-plan.ts";
import { Plan } from "../../../src/manager/plan.ts";

const fn = (name, startwith?) => `
int __GIMPLE (ssa${startwith ? `, startwith ("${startwith}")` : ""}) ${name} (int x)
{
  int y;
  int _2;
  __BB(2):
  _2 = x_1(D) + 5;
  y_3 = x_1(D) * 3;
  return y_3;
}`;
const program = parse(fn("f") + fn("g"));

/** Passes that only write down where they ran. */
function spies(...specs) {
  const log = [];
  const passes = specs.map((spec) => {
    const { name, ...rest } = typeof spec === "string" ? { name: spec } : spec;
    return definePass({
      name,
      summary: name,
      run: (each) => void log.push(`${name}:${each.name}`),
      ...rest,
    });
  });
  return { log, passes };
}

/** Takes one from the first constant factor above `floor`. */
const countdown = (floor) =>
  definePass({
    name: "countdown",
    summary: "",
    run(each, { count, dump }) {
      for (const statement of each.statements()) {
        if (statement.op !== "mult" || statement.operands[1].value <= floor) continue;
        dump.detail`Lowering ${statement} in bb ${each.blockOf(statement)}`;
        each.update(statement, (draft) => (draft.operands[1].value -= 1n));
        count("Lowered");
      }
    },
  });

describe("snapshots", () => {
  it("leaves the input as it was", () => {
    const text = print(program);
    const result = optimize(program, { passes: [countdown(0), "dce"] });
    expect(print(program)).toBe(text);
    expect(print(result.program)).toContain("* 2;");
    expect(print(result.program)).not.toContain("+ 5");
  });

  it("shares what a pass did not change", () => {
    const { steps } = optimize(program, { passes: ["dce", "dce"], disable: ["dce=g"] });
    expect(steps.map((step) => [step.name, step.changed])).toEqual([
      ["dce1", true],
      ["dce2", false],
    ]);
    expect(steps[1].program).toBe(steps[0].program);
    expect(steps[0].program.functions[1]).toBe(program.functions[1]);
    expect(diff(program, steps[0].program).match(/^--- .*/gm)).toEqual(["--- f"]);
    expect(diff(program, steps[0].program)).toContain("\n-  _2 = x_1(D) + 5;\n");
  });

  it("branches from any step, as often as wanted", () => {
    const pass = countdown(0);
    const { steps } = optimize(program, { passes: [pass, pass] });
    const texts = steps.map((step) => print(step.program));
    for (let i = 0; i < 2; i++)
      expect(print(optimize(steps[0].program, { passes: [pass] }).program)).toBe(texts[1]);
    expect(steps.map((step) => print(step.program))).toEqual(texts);
  });
});

describe("pipelines", () => {
  it("repeats until nothing changes", () => {
    const { stats, steps } = optimize(program, {
      passes: "repeat(countdown)",
      plugins: [countdown(0)],
    });
    expect(steps.map((step) => step.changed)).toEqual([true, true, true, false]);
    expect(stats.passes).toMatchObject([
      { name: "countdown", changed: true, counters: { Lowered: 6 } },
    ]);
  });

  it("stops a repeat that never settles", () => {
    expect(() => optimize(program, { passes: [{ repeat: [countdown(-1000), "dce"] }] })).toThrow(
      /did not settle in 100 rounds: 'countdown' still/,
    );
  });

  it("asks the gates of passes and groups", () => {
    const {
      log,
      passes: [a, b, c],
    } = spies({ name: "a", gate: () => "not today" }, "b", "c");
    const { steps } = optimize(parse(fn("f")), {
      passes: [a, { group: "loop", gate: () => "no loops", passes: [b] }, c],
    });
    expect(log).toEqual(["c:f"]);
    expect(steps.map((step) => step.skipped)).toEqual(["not today", "no loops", undefined]);
  });

  it("refuses a pass whose property is missing", () => {
    const {
      passes: [give, take, spoil],
    } = spies(
      { name: "give", provides: ["p"] },
      { name: "take", requires: ["p"] },
      { name: "spoil", destroys: ["p"] },
    );
    expect(optimize(program, { passes: [give, take] }).steps).toHaveLength(2);
    for (const passes of [
      [take, give],
      [give, spoil, take],
    ]) {
      expect(() => optimize(program, { passes })).toThrow(
        "pass 'take' requires the property 'p'; run 'give' before it",
      );
    }
  });

  it("keeps GCC's instance names for a level, and counts from 1 otherwise", () => {
    const names = (passes) =>
      describePlan(new Plan(program, { passes }))
        .match(/tree-dce\d*/g)
        .join(" ");
    expect(names("O2")).toBe("tree-dce2 tree-dce3 tree-dce4 tree-dce7");
    expect(names("dce,O2")).toBe("tree-dce1 tree-dce2 tree-dce3 tree-dce4 tree-dce5");
    expect(names("dce")).toBe("tree-dce");
  });

  it.each([
    [{ passes: "dcee" }, "there is no pass 'dcee'; did you mean 'dce'?"],
    [{ passes: "dce,,dce" }, "a pass name is missing"],
    [{ passes: "repeat(dce" }, "')' is missing"],
    [{ passes: "ivopts" }, "GCC's pass 'ivopts' is not simulated"],
    [{ passes: "dce", stopAfter: "dce2" }, "this pipeline has no 'dce2'"],
    [{ passes: "dce", startwith: "nonsense" }, "there is no pass 'nonsense'"],
    [{ dumps: ["dce-detials"] }, "did you mean 'details'?"],
    [{ parameters: { "max-repeat-round": 1 } }, "did you mean 'max-repeat-rounds'?"],
  ])("refuses %j", (options, message) => {
    expect(() => optimize(program, options)).toThrow(UsageError);
    expect(() => optimize(program, options)).toThrow(message);
  });

  it("runs a whole-program pass", () => {
    const pass = definePass({
      name: "keep-f",
      summary: "",
      runOnProgram(editor) {
        editor.edit("f", (each, context) => countdown(0).run(each, context));
        editor.set({ functions: editor.program.functions.filter((each) => each.name === "f") });
      },
    });
    const { program: result, dumps } = optimize(program, {
      passes: [pass],
      dumps: ["keep-f-details"],
    });
    expect(result.functions.map((each) => each.name)).toEqual(["f"]);
    expect(dumps[0].text).toContain("Lowering y_3 = x_1(D) * 3; in bb 2");
  });

  it("does not run a pure pass again on what it left unchanged", () => {
    const {
      log,
      passes: [pure],
    } = spies({ name: "a", pure: true });
    const { dumps } = optimize(program, {
      passes: [pure, pure, "dce", pure],
      disable: ["dce=g"],
      dumps: ["a2"],
    });
    expect(log).toEqual(["a:f", "a:g", "a:f"]);
    expect(dumps[0].text).toContain(";; Function g");
  });
});

describe("startwith", () => {
  const ran = (source, options) => {
    const { log, passes } = spies(
      "a",
      "b",
      { name: "give", provides: ["p"] },
      { name: "take", requires: ["p"] },
    );
    const events = [];
    const result = optimize(parse(source), {
      plugins: passes,
      notesOnPlugins: false,
      trace: { info: (_, message) => events.push(message) },
      ...options,
    });
    return {
      ...result,
      log: log.join(" "),
      events,
      notes: result.diagnostics.map((each) => each.message),
    };
  };

  it("skips for one function alone, which wins over the flag", () => {
    const { log, events } = ran(fn("f", "a2") + fn("g"), { passes: "a,b,a", startwith: "b" });
    expect(log).toBe("b:g a:f a:g");
    expect(events).toEqual(
      expect.arrayContaining(["skipping pass: a1", "found starting pass: a2"]),
    );
  });

  it("does not count a pass that is off", () => {
    expect(ran(fn("f", "a2"), { passes: "a,a,b,a,b", disable: ["a1"] }).log).toBe("a:f b:f");
  });

  it("counts runs, not dump suffixes", () => {
    const { dumps } = ran(fn("f", "dce2"), { level: "O2", dumps: ["dce"] });
    expect(dumps.map((dump) => dump.instance)).toEqual(["dce3", "dce4", "dce7"]);
  });

  it("takes numbers past 9", () => {
    expect(ran(fn("f", "a11"), { passes: Array(12).fill("a") }).log).toBe("a:f a:f");
  });

  it("runs a pass that provides what a later one needs", () => {
    expect(ran(fn("f", "take"), { passes: "a,give,b,take" }).log).toBe("give:f take:f");
  });

  it("looks inside a group", () => {
    expect(ran(fn("f", "b"), { passes: [{ group: "outer", passes: ["a", "b"] }, "a"] }).log).toBe(
      "b:f a:f",
    );
  });

  it("skips to the end, with a note, if the pass is never reached", () => {
    const { log, notes, events } = ran(fn("f", "dce"), { passes: "a,b" });
    expect([log, notes]).toEqual([
      "",
      ["in 'f': this pipeline never reaches 'dce', so every pass is skipped"],
    ]);
    expect(events).toContain("starting anyway when leaving SSA: optimized");
  });

  it("starts at the next pass for one that only GCC has", () => {
    expect(ran(fn("f", "fix_loops"), { passes: "a,dce,cddce,b" }).notes).toEqual([
      "in 'f': GCC's pass 'fix_loops' is not simulated; starting at 'cddce'",
    ]);
  });

  it("rejects an unknown name, at the function", () => {
    expect(() => ran(fn("f", "dcce"), {})).toThrow(
      /:2:\d+: error: in the startwith of 'f': there is no pass 'dcce'; did you mean/,
    );
  });

  it("stops after the first instance of a bare name", () => {
    expect(ran(fn("f"), { passes: "b,a,b,a", stopAfter: "a" }).log).toBe("b:f a:f");
  });
});

describe("a faulty pass", () => {
  const failure = (run) => {
    try {
      optimize(program, { passes: ["loopdone", definePass({ name: "bad", summary: "", run })] });
    } catch (error) {
      expect(error).toBeInstanceOf(PassError);
      return error.message;
    }
    return "no failure";
  };
  const statements = (each) => [...each.statements()];

  it.each([
    ["throws", () => null.x, /^pass 'bad' threw in function 'f': /],
    ["is async", async () => {}, /returned a promise/],
    [
      "removes a definition",
      (each) => each.remove(statements(each)[1]),
      /broke the IR in function 'f': 'y_3' is used but never defined/,
    ],
    [
      "defines twice",
      (each) => each.insertAfter(statements(each)[1], statements(each)[1]),
      /'y_3' is defined twice/,
    ],
    [
      "uses too early",
      (each) =>
        each.replace(
          statements(each)[0],
          make.copy(statements(each)[0].lhs, statements(each)[1].lhs),
        ),
      /does not dominate this use/,
    ],
    [
      "mixes types",
      (each) =>
        each.replace(
          statements(each)[2],
          make.return(int({ ...each.header.type.result, bits: 64 }, 1)),
        ),
      /type mismatch/,
    ],
    [
      "adds a branch without edges",
      (each) =>
        each.replace(
          statements(each)[2],
          make.cond("eq", statements(each)[0].lhs, statements(each)[1].lhs),
        ),
      /one true and one false edge/,
    ],
    ["edits the graph", (each) => each.cfg.dropNode("2"), /use fn.addEdge and its kin/],
  ])("is named when it %s", (_, run, message) => expect(failure(run)).toMatch(message));
});

it("writes dumps with the details and counters that were asked for", () => {
  const { dumps } = optimize(program, {
    passes: ["loopdone", countdown(0)],
    dumps: ["all", "countdown-stats-graph"],
  });
  expect(dumps.map((dump) => dump.suffix)).toEqual([
    "001t.ssa",
    "002t.loopdone",
    "003t.countdown",
    "003t.countdown.dot",
    "004t.optimized",
  ]);
  expect(dumps[2].text).toContain('Pass statistics of "countdown": ----------------\nLowered: 1\n');
  expect(dumps[2].text).not.toContain("Lowering");
});
