import fc from "fast-check";
import { expect, it } from "vitest";
import { align } from "../../../src/report/page/align.ts";
import { mentions, withoutNumbering, withoutProfile } from "../../../src/report/page/tokens.ts";

it("keeps every line of both sides, in order", () => {
  const lines = fc.array(
    fc.constantFrom("a = 1;", "a = 2;", "b = 1;", "else", "<bb 2>:", "x", "y"),
  );
  fc.assert(
    fc.property(lines, lines, (left, right) => {
      const pairs = align(left, right);
      expect(pairs.map(([i]) => i).filter((i) => i >= 0)).toEqual([...left.keys()]);
      expect(pairs.map(([, j]) => j).filter((j) => j >= 0)).toEqual([...right.keys()]);
    }),
  );
});

it("puts a statement beside the one that sets the same name", () => {
  expect(align(["a_1 = 1;", "b_2 = a_1;"], ["b_2 = 1;"])).toEqual([
    [0, -1],
    [1, 0],
  ]);
});

it("finds what stays when thousands of lines go", () => {
  const left = Array.from({ length: 30_000 }, (_, i) => (i % 3 ? `_${i} = 0;` : "else"));
  const right = left.filter((_, i) => i % 3 !== 1);
  expect(align(left, right).filter(([i, j]) => left[i] === right[j])).toHaveLength(right.length);
});

it("leaves out profiles and numbering, but nothing of a string or a constant", () => {
  expect(withoutProfile("  <bb 2> [local count: 10]:")).toBe("  <bb 2>:");
  expect(withoutProfile("  <bb 2> :")).toBe("  <bb 2>:");
  expect(withoutProfile("goto <bb 3>; [50.00%]")).toBe("goto <bb 3>;");
  expect(withoutProfile('f ("a [INV]", b[2]);')).toBe('f ("a [INV]", b[2]);');
  expect(withoutNumbering("# x_1 = PHI <_2(3), 7(4)>")).toBe("# x_ = PHI <_, 7>");
  expect(withoutNumbering('_1 = f ("x_1", 5);')).toBe('_ = f ("x_1", 5);');
});

it("tells a value from longer names, members and strings", () => {
  expect(mentions("_2 = iftmp.0_1 + x_1;", "x_1")).toBe(true);
  expect(mentions("_2 = iftmp.0_1 + x_1;", "iftmp.0_1")).toBe(true);
  expect(mentions('f (x_12, ax_1, p_2->x_1, s.x_1, "x_1");', "x_1")).toBe(false);
});
