import { expect, it } from "vitest";
import { optimize, parse } from "../../../src/index.ts";

const program = parse(`struct S { int m; }; void use (struct S *);
int __GIMPLE (ssa) f (unsigned char c)
{
  struct S s; struct S *p; int _2; int _3;
  __BB(2):
  p_4 = &s;
  _2 = (int) c_1(D);
  _3 = _2 * 2;
  s.m = _3;
  use (p_4);
  return _3;
}`);
const dump = (modifiers) =>
  optimize(program, { passes: [], dumps: [`ssa${modifiers}`] }).dumps[0].text;

it.each([
  ["-alias", "  # RANGE [0, 510] NONZERO 510\n  _3 = _2 * 2;"],
  ["-alias", "  # PT = { s }\n  p_4 = &s;"],
  ["-blocks", ";;    succ:       EXIT"],
  ["-nouid", "(f, funcdef_no=0, cgraph_uid=1, symbol_order=0)"],
  ["-uid", "p_4 = &sD."],
  ["-raw", "gimple_assign <mult_expr, _3, _2, 2, NULL>"],
  ["-raw", "gimple_call <use, NULL, p_4>"],
  ["-all", "VDEF"],
  ["-all", "# RANGE"],
  ["-all", ";;   basic block 2"],
])("%s shows %j", (modifier, text) => {
  expect(dump(modifier)).toContain(text);
  expect(dump("")).not.toContain(text);
});

it("accepts GCC's modifiers that add nothing here, and refuses others", () => {
  expect(dump("-slim-eh-asmname")).toBe(dump(""));
  expect(() => dump("-vosp")).toThrow("did you mean 'vops'");
});
