import { describe, expect, it } from "vitest";
import { definePass, optimize, parse, parseRules } from "../../src/index.ts";
import { midend, scratchFolder } from "../support/cli.ts";

const RULES = `(simplify (mult (bit_xor @0 INTEGER_CST@1) 7)
  (if (TYPE_UNSIGNED (type)) (bit_and @0 @1)))
(simplify (abs (abs (negate @0))) (abs @0))`;
const rules = parseRules(RULES, { file: "mine.pd" });

const fn = (name, first, factor, type = "int") =>
  `${type} __GIMPLE ${name} (${type} a, ${type} b) { ${type} t; ${type} r;
     t = ${first}; r = t * ${factor}; return r; }\n`;

/** The farthest misses come first, and the hit last. */
const text = [
  ...Array.from({ length: 8 }, (_, i) => fn(`far${i}`, "a | b", 7)),
  fn("leaf", "a ^ 3", 11),
  fn("condition", "a ^ 3", 7),
  fn("hit", "a ^ 3u", "7u", "unsigned"),
].join("");

const notes = (options = {}, source = text) =>
  optimize(parse(source), { passes: "fold,fold,fold", rules, why: "mine.pd:1", ...options })
    .diagnostics;
const owners = (all) => all.flatMap(({ message }) => /;' in '(\w+)'/.exec(message)?.[1] ?? []);

describe("why", () => {
  it("gives the hit, then the closest misses, then a count of the rest", () => {
    const all = notes();
    expect(owners(all)).toEqual(["hit", "condition", "leaf", "far0", "far1", "far2"]);
    expect(all[0].message).toMatch(/^mine.pd:1 applies to .* \[fold1\]$/);
    expect(all.at(-1)).toMatchObject({
      message: expect.stringMatching(/in 1 place and nearly does in 10; to see the 5 left out/),
      notes: [{ message: "in 5 of those, operand 1 of 'mult' does not come from 'bit_xor'" }],
    });
  });

  it("tells each place once, and the same in every run", () => {
    const all = notes({ whyLimit: Infinity });
    expect(all).toHaveLength(11);
    expect(new Set(owners(all)).size).toBe(11);
    expect(notes({ whyLimit: Infinity })).toEqual(all);
  });

  it("drops a miss where the rule fires later", () => {
    const late = `unsigned __GIMPLE f (unsigned a) { unsigned t; unsigned r; unsigned m;
      m = 3u; t = a ^ m; r = t * 7u; return r; }`;
    let calls = 0;
    const early = notes({ passes: "fold", allow: () => false }, late);
    expect(early[0].message).not.toContain("applies to");
    const both = notes(
      { passes: "fold,ccp,fold", onStep: () => calls++, allow: () => calls > 0 },
      late,
    );
    expect(both.map(({ message }) => message)).toEqual([expect.stringContaining("applies to")]);
  });

  it("counts the rules of a file that come near nowhere", () => {
    expect(notes({ why: "mine.pd" }).at(-1).message).toMatch(
      /^1 of the 2 rules of mine.pd applies nowhere/,
    );
  });

  it("warns of a rule that does not exist", () => {
    expect(notes({ why: "mine.pd:2" })).toMatchObject([
      { severity: "warning", message: expect.stringContaining("there is no rule 'mine.pd:2'") },
    ]);
  });

  it("answers when a later pass fails", () => {
    const broken = definePass({ name: "broken", summary: "", run: () => expect.unreachable() });
    const said = [];
    expect(() => notes({ passes: ["fold", broken], report: (each) => said.push(each) })).toThrow(
      "broken",
    );
    expect(owners(said)[0]).toBe("hit");
  });

  it("takes its limit from the command line", () => {
    const cwd = scratchFolder({ "mine.pd": RULES, "a.gimple": text });
    const run = (...flags) =>
      midend(["opt", "a.gimple", "--passes=fold", "--rules=mine.pd", ...flags], { cwd });
    const misses = (limit) =>
      run("--why=mine.pd:1", `--why-limit=${limit}`).stderr.match(/does not apply/g);
    expect(misses(2)).toHaveLength(2);
    expect(misses("all")).toHaveLength(10);
    expect(run("--why-limit=3").stderr).toContain("--why-limit needs --why");
    expect(run("--why=mine.pd", "--why-limit=lots").stderr).toContain("Give a number");
    const search = midend(["search", "a.gimple", "--rules=mine.pd", "--why=mine.pd"], { cwd });
    expect(search.stderr).toContain("--why explains one pipeline");
  });
});
