/** `.gimple` programs of a chosen number of blocks, in the shapes that make compilers quadratic. */

const times = (count: number, make: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => make(i)).join("");
const PRELUDE = "extern int input (int);\nextern void use (int);\n";
const open = (name: string) => `int __GIMPLE (ssa) ${name} (int x, int *p)\n{\n  int v;\n`;

/** Each diamond sets a flag that the next one tests, so there is much to thread and fold. */
function diamonds(name: string, blocks: number): string {
  const count = Math.floor(blocks / 3);
  const body = times(count, (i) => {
    const [b, v] = [3 + 3 * i, 10 + 10 * i];
    const test = i % 2 ? `v_${v} != 0` : `v_${v + 2} > ${i}`;
    const phis =
      i === 0
        ? `  v_${v} = 0;\n  v_${v + 1} = x_1(D);\n`
        : `  v_${v} = __PHI (__BB${b - 2}: 1, __BB${b - 1}: 0);\n  v_${v + 1} = __PHI (__BB${b - 2}: v_${v - 7}, __BB${b - 1}: v_${v - 5});\n`;
    return `  __BB(${b}):\n${phis}  v_${v + 2} = ${i % 2 ? "*p_2(D)" : `input (v_${v + 1})`};
  if (${test}) goto __BB${b + 1}; else goto __BB${b + 2};
  __BB(${b + 1}):\n  v_${v + 3} = v_${v + 1} ^ v_${v + 2};\n  *p_2(D) = v_${v + 3};\n  goto __BB${b + 3};
  __BB(${b + 2}):\n  v_${v + 4} = v_${v + 1} + 0;\n  v_${v + 5} = v_${v + 4} | 4;\n  v_${v + 6} = v_${v + 5} * 3;\n  goto __BB${b + 3};\n`;
  });
  const [b, v] = [3 + 3 * count, 10 + 10 * count];
  return `${open(name)}${body}  __BB(${b}):\n  v_${v} = __PHI (__BB${b - 2}: v_${v - 7}, __BB${b - 1}: v_${v - 5});\n  return v_${v};\n}\n`;
}

/** Every case feeds one phi, which is then tested. */
function wideSwitch(blocks: number): string {
  const join = blocks + 3;
  const cases = times(blocks, (i) => `case ${3 * i}: L${i}; `);
  const body = times(
    blocks,
    (i) =>
      `  __BB(${i + 3}):\nL${i}:\n  v_${10 + i} = ${i % 2 ? `input (${i})` : `x_1(D) & ${i % 64}`};\n  goto __BB${join};\n`,
  );
  const incoming = times(blocks, (i) => `, __BB${i + 3}: ${i % 4 === 1 ? i % 5 : `v_${10 + i}`}`);
  return `${open("f")}  __BB(2):\n  switch (x_1(D)) {default: done; ${cases}}\n${body}  __BB(${join}):\ndone:
  v_3 = __PHI (__BB2: 0${incoming});
  if (v_3 == 2) goto __BB${join + 1}; else goto __BB${join + 2};
  __BB(${join + 1}):\n  use (v_3);\n  goto __BB${join + 2};\n  __BB(${join + 2}):\n  return v_3;\n}\n`;
}

/** `for` loops, each inside the last. */
function nestedLoops(blocks: number): string {
  const depth = Math.floor(blocks / 2);
  const header = (i: number) => 3 + 2 * i;
  const body = times(depth, (i) => {
    const [b, v] = [header(i), 10 + 4 * i];
    const inner = i + 1 < depth ? header(i + 1) : b + 1;
    return `  __BB(${b}):\n  v_${v} = __PHI (__BB${i === 0 ? 2 : header(i - 1)}: 0, __BB${b + 1}: v_${v + 1});
  if (v_${v} < x_1(D)) goto __BB${inner}; else goto __BB${i === 0 ? header(depth) : b - 1};
  __BB(${b + 1}):\n  v_${v + 2} = x_1(D) ^ ${i};\n  use (v_${v + 2});\n  v_${v + 1} = v_${v} + 1;\n  goto __BB${b};\n`;
  });
  return `${open("f")}  __BB(2):\n  goto __BB3;\n${body}  __BB(${header(depth)}):\n  return 0;\n}\n`;
}

export const shapes: Record<string, (blocks: number) => string> = {
  "many functions": (blocks) => PRELUDE + times(blocks / 15, (i) => diamonds(`f${i}`, 15)),
  "chain of diamonds": (blocks) => PRELUDE + diamonds("f", blocks),
  "wide switch": (blocks) => PRELUDE + wideSwitch(blocks),
  "nested loops": (blocks) => PRELUDE + nestedLoops(blocks),
};
