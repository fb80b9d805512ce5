/** The files that `midend new` writes from nothing. A pass's name needs no escaping in any of them. */

export function freshPass(name: string, identifier: string): string {
  return `import { definePass, make } from "midend/pass";

/** Turns \`x * 2\` into \`x + x\`. Put your own transform in its place. */
export const ${identifier} = definePass({
  name: "${name}",
  summary: "double by adding",
  run(fn, { allow, count, optimized }) {
    for (const statement of fn.statements()) {
      if (statement.kind !== "assign" || statement.op !== "mult") continue;
      const [x, factor] = statement.operands;
      if (!x || factor?.kind !== "int" || factor.value !== 2n) continue;
      // Lets \`midend bisect\` find the one transform that breaks a program.
      if (!allow(statement)) continue;
      optimized(statement)\`adding instead of \${statement}\`;
      fn.replace(statement, make.assign(statement.lhs, "plus", x, x));
      count("Doublings replaced");
    }
  },
});
`;
}

export function freshTest(identifier: string): string {
  return `import { optimize } from "midend";
import { c } from "midend/vitest";
import { expect, it } from "vitest";
import { ${identifier} } from "./index.js";

it("doubles by adding", () => {
  const result = optimize(c\`int f (int x) { return x * 2; }\`, { passes: [${identifier}] });
  expect(result).toMatchDump(/x_.* \\+ x_/);
});

it("leaves other factors alone", () => {
  expect("int f (int x) { return x * 3; }").toBeUnchangedBy(${identifier});
});

it("keeps the behaviour", () => {
  expect("unsigned f (unsigned x) { return x * 2 + 1; }").toKeepBehaviourUnder(${identifier});
});
`;
}

export function testOfCopy(identifier: string, original: string, pipeline: string): string {
  return `import { optimize, print } from "midend";
import { c } from "midend/vitest";
import { expect, it } from "vitest";
import { ${identifier} } from "./index.js";

const program = c\`
  static int scale (int x, int by) { return by > 0 ? x * by : x; }

  int total (unsigned char n)
  {
    int sum = 0;
    for (int i = 0; i < n; i++)
      sum += scale (i, 4);
    return sum;
  }\`;
const edits = { replace: { "${original}": ${identifier} } };

it("keeps the behaviour in the place of ${original}", () => {
  expect(program).toKeepBehaviourUnder("${pipeline}", edits);
});

// Change this one once the copy is meant to differ.
it("gives what ${original} gives", () => {
  expect(print(optimize(program, { passes: "${pipeline}", ...edits }).program)).toBe(
    print(optimize(program, { passes: "${pipeline}" }).program),
  );
});
`;
}

/** For `midend test`, which needs neither vitest nor GCC. It runs the program after the passes. */
export function directiveTest(flags: string, scans: readonly string[]): string {
  return `/* { dg-do run } */
/* { dg-options "--plugin=index.ts ${flags} --check" } */

int __GIMPLE twice (int x)
{
  int y;
  y = x * 2;
  return y;
}

int __GIMPLE main (void)
{
  int r;
  r = twice (21);
  r = r - 42;
  return r;
}
${scans.map((scan) => `\n/* { dg-final { ${scan} } } */`).join("")}${scans.length > 0 ? "\n" : ""}`;
}
