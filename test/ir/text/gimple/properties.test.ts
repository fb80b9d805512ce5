import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../../ir/support/diagnostic.ts";
import { parseGimple } from "../../../../ir/text/gimple/read/index.ts";
import { printGimple } from "../../../../ir/text/gimple/print/index.ts";
import { generateProgram } from "./generate.ts";
import { handWritten } from "./samples.ts";
import { expectRoundTrip, structureOf } from "./structure.ts";

const runs = Number(process.env.MIDEND_PROPERTY_RUNS ?? 1);

function programFor(seed) {
  let state = seed;
  return generateProgram((n) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * n);
  });
}

describe("print then read", () => {
  it("is the identity, on every kind of statement, operand, type and edge", () => {
    const kinds = new Set();
    const property = fc.property(fc.noShrink(fc.nat()), fc.boolean(), (seed, locations) => {
      const program = programFor(seed);
      expectRoundTrip(program, locations);
      const structure = structureOf(program, false).join();
      for (const [, kind] of structure.matchAll(/kind: "(\w+)"/g)) kinds.add(kind);
    });
    fc.assert(property, { seed: 2, numRuns: 40 * runs });
    const wanted = `assign load store clobber call cond switch return goto asm opaque predict debug phi
      ssa int float composite literal address local global function string mem targetMem field index
      bits part view zero expression list void integer pointer array record vector complex unknown
      fallthru true false case default abnormal eh`;
    expect(wanted.split(/\s+/).filter((kind) => !kinds.has(kind))).toEqual([]);
  }, 120_000);
});

describe("a damaged file", () => {
  const texts = [...Object.values(handWritten), printGimple(programFor(1), { locations: true })];
  const pieces = texts.map((text) => text.match(/[\w$]+|\s+|[^]/g));
  const odd = [
    "",
    "",
    "0",
    "-1",
    "99999999999999999999",
    "1e999999",
    "void",
    "{",
    "(",
    "*",
    "&",
    '"',
    "\0",
    "[]",
  ];
  const edit = fc.tuple(
    fc.noBias(fc.nat()),
    fc.noBias(fc.nat()),
    fc.constantFrom("odd", "copy", "copy", "insert"),
  );

  it("gives an error with a place, or a program that survives a round trip", () => {
    const outcomes = { errors: 0, programs: 0 };
    const edits = fc.array(edit, { minLength: 1, maxLength: 2 });
    const property = fc.property(fc.constantFrom(...pieces.keys()), edits, (which, changes) => {
      const words = pieces[which].filter((piece) => /\S|\n/.test(piece) || piece === " ");
      for (const [where, what, how] of changes) {
        const word = how === "odd" ? odd[what % odd.length] : words[what % words.length];
        words.splice(where % words.length, how === "insert" ? 0 : 1, word);
      }
      let program;
      try {
        program = parseGimple(words.join(""));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^<input>:\d+:\d+: error: /);
        outcomes.errors++;
        return;
      }
      expectRoundTrip(program);
      outcomes.programs++;
    });
    fc.assert(property, { seed: 3, numRuns: 600 * runs, endOnFailure: true });
    expect(Math.min(outcomes.errors, outcomes.programs)).toBeGreaterThan(30);
  }, 120_000);
});
