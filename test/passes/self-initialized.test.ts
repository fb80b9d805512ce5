import { describe, expect, it } from "vitest";
import { optimize, parse, print } from "../../src/index.ts";

const source = `static int __GIMPLE (ssa) quiet (int c)
{
  int n;

  __BB(2):
  n_2 = n_1(D);
  _4 = n_2 + c_3(D);
  return _4;
}

int __GIMPLE (ssa) caller (int c)
{
  int r;

  __BB(2):
  r_2 = quiet (c_1(D));
  return r_2;
}
`;
const run = (program, passes) => optimize(program, { passes, warnings: ["-Wall"] });
const messages = (program, passes) => run(program, passes).diagnostics.map((each) => each.message);
const WARNING = "'n' is used uninitialized";

describe("int n = n;", () => {
  it("is not remembered from one call of optimize to the next", () => {
    const program = parse(source);
    expect(messages(program, "copyprop,uninit")).toEqual([WARNING]);
    expect(messages(program, "early_uninit,copyprop,uninit")).toEqual([]);
    expect(messages(program, "copyprop,uninit")).toEqual([WARNING]);
  });

  it("stays silent after inlining, and in the printed program", () => {
    const { program } = run(parse(source), "early_uninit,copyprop,einline");
    const text = print(program);
    expect(text).not.toContain("= quiet (");
    expect(messages(program, "uninit")).toEqual([]);
    expect(messages(parse(text), "uninit")).toEqual([]);
    expect(messages(parse(text.replaceAll("self_initialized", "")), "uninit")).toContain(WARNING);
  });

  it("is passed on to the pieces of a split struct", () => {
    const split = (attribute) =>
      parse(`struct pair { int a; int b; };
int __GIMPLE (ssa) f (void)
{
  struct pair p ${attribute};

  __BB(2):
  p.b = 1;
  _1 = p.a;
  _2 = _1 + 1;
  return _2;
}`);
    expect(messages(split(""), "sra,copyprop,uninit")).toEqual(["'p.a' is used uninitialized"]);
    expect(messages(split("__attribute__ ((self_initialized))"), "sra,copyprop,uninit")).toEqual(
      [],
    );
  });
});
