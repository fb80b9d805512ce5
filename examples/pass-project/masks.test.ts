import { optimize } from "midend";
import { gimple, testFolder } from "midend/vitest";
import { expect, it } from "vitest";
import { masks } from "./masks.ts";

const remainder = (type: string, divisor: string) => gimple`
  ${type} __GIMPLE (ssa) f (${type} x)
  {
    ${type} r;
    __BB(2):
    r_2 = x_1(D) % ${divisor};
    return r_2;
  }`;

it("masks an unsigned remainder", () => {
  expect(remainder("unsigned", "8u")).toOptimizeTo(
    masks,
    gimple`
      unsigned __GIMPLE (ssa) f (unsigned value)
      {
        unsigned _7;
        __BB(5):
        _7 = value_3(D) & 7u;
        return _7;
      }`,
  );
});

it("leaves other remainders alone", () => {
  expect(remainder("int", "8")).toBeUnchangedBy(masks);
  expect(remainder("unsigned", "6u")).toBeUnchangedBy(masks);
});

it("keeps the behaviour", () => {
  expect(remainder("unsigned", "16u")).toKeepBehaviourUnder([masks, "fold", "dce"]);
});

it("says what it did", () => {
  const result = optimize(remainder("unsigned", "8u"), {
    passes: [masks],
    dumps: ["masks-details"],
  });
  expect(result).toMatchDump(/Masking instead of .* % 8/, { after: "masks", times: 1 });
  expect(result).not.toMatchDump("%");
});

it("changes one statement", () => {
  const result = optimize(remainder("unsigned", "8u"), { passes: [masks, "dce"] });
  expect(result).toMatchInlineSnapshot(`
    @@ masks: f <bb start>
    -  unsigned int r_zc8 = x(D) % 8;
    +  unsigned int r_zc8 = x(D) & 7;
  `);
});

testFolder(new URL("tests", import.meta.url), { flags: ["--check"] });
