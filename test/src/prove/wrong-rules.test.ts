import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parseRules } from "../../../passes/rules/index.ts";
import { checkRules } from "../../../src/prove/index.ts";

const rules = parseRules(readFileSync(new URL("wrong.pd", import.meta.url), "utf8"));

/** The type and flags of each counterexample, and whether `fold` and the interpreter show it. */
const expected = {
  odd_width: ["uint33, int32", "", true],
  wide: ["uint100", "", true],
  long_double: ["long double, double, long double", "", true],
  half: ["int16, _Float16, int16", "", true],
  lanes: ["vector of int16, vector of 4 uint8, vector of 4 uint8", "", true],
  minus_zero: ["float", "-fsignaling-nans", true],
  minus_quiet_zero: ["float", "-frounding-math", false],
  one_bit: ["int1", "", true],
  two_bits: ["int2", "", true],
  named_width: ["int19", "", true],
  computed_width: ["int53", "", true],
  size_for_precision: ["int1", "", true],
  through_long: ["int100, int64, int100", "", true],
  through_long_double: ["_Float128, double, _Float128", "", true],
  pointer_holds_all: ["int64, pointer, int64", "-m32", true],
  long_is_wide: ["int64, uint32", "-m32", false],
  lanes_negated: ["vector of int16, vector of 4 uint8", "", true],
  eight_lanes: ["vector of 8 int8", "", true],
  complex_parts: ["complex uint8", "", true],
  rounds_away: ["float", "-frounding-math", false],
  rounds_narrowing: ["float, double", "-frounding-math", false],
  stays_signaling: ["float", "-fsignaling-nans", true],
  adds_trap: ["int8", "-ftrapv", false],
  traps_in_abs: ["int8, uint8, int8", "-ftrapv", true],
  traps_not_wraps: ["int8", "-ftrapv", false],
  enumeration: ["enum int32", "", true],
  other_part: ["int8, complex int8, complex int8", "", false],
};

it("refutes rules that are wrong only for rare types or flags", async () => {
  const proofs = await checkRules(rules, { timeLimit: 900 });
  const found = proofs.map(({ name, verdict, counterexample: shown }) => [
    name,
    shown ? [shown.type, shown.flags, shown.confirmed] : verdict,
  ]);
  expect(Object.fromEntries(found)).toEqual(expected);
  const rounded = proofs.find(({ name }) => name === "minus_quiet_zero")!.counterexample;
  expect(rounded).toMatchObject({ rounding: "FE_DOWNWARD", before: "-0", after: "0" });
}, 900_000);
