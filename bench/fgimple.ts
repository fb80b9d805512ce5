// How much of what we print `gcc -fgimple` compiles, function by function, and what stops the rest.
//
//     npx tsx bench/fgimple.ts [--gcc=12,16] [FILE.c...]      by default the corpus
import { spawnSync } from "node:child_process";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { ownFunctions, type Program } from "../ir/core/program.ts";
import { load, optimize, print } from "../src/index.ts";
import { gccOfVersion } from "../test/support/toolchains.ts";
import { corpus, printTable } from "./support/measure.ts";

/** What GCC has no syntax for, or none before some version. */
const LACKING: [what: string, pattern: RegExp, since?: number][] = [
  ["clobber", /= \{CLOBBER/],
  ["[tail call]", /\[tail call\]/],
  ["call through a pointer", /^ +(\S+ = )?(\(\(|[\w$]*_\d+(\(D\))? \()/m],
  ["bit-field type", /\$\$u?int(?!(8|16|32|64|128)\b)\d+\b/],
  ["__TARGET_MEM", /__TARGET_MEM/],
  ["asm", /^ +__asm__/m],
  ["abnormal edge, or a label's address", /__ABNORMAL|&&|__LABEL/],
  ["infinity or NaN", /\) -?(Inf|S?NaN)\b/],
  ["complex value from parts", /__COMPLEX|_Literal \(_Complex/],
  ["case range of over 256 values", /case .* \.\.\. /],
  ["string shorter than its array", /= __BYTES/],
  ["unordered comparison", / __(UN[A-Z]+|ORDERED|LTGT) /, 14],
  ["rotation, exact division or high part", / __(ROTATE_\w+|\w+_(DIV|MOD)|MULT_HIGHPART) /, 16],
];

/** Forms that GCC parses, and then trips over. */
const BY_MESSAGE: [what: string, pattern: RegExp][] = [
  ["division of floats", /in expmed_mode_index/],
  ["a scalar's address only in _Literal", /virtual definition of statement not up to date/],
];

const { values, positionals } = parseArgs({
  options: { gcc: { type: "string", default: "12,16" } },
  allowPositionals: true,
});
const versions = values.gcc.split(",").map(Number);
const tally = new Map<string, number[]>();
const count = (outcome: string, column: number): void => {
  if (!tally.has(outcome))
    tally.set(
      outcome,
      versions.map(() => 0),
    );
  tally.get(outcome)![column]!++;
};

function firstError(version: number, input: string): string | undefined {
  const flags = ["-fgimple", "-fchecking", "-w", "-xc", "-S", "-o", "/dev/null", "-"];
  const { status, stderr } = spawnSync(gccOfVersion(version), flags, { input, encoding: "utf8" });
  return status === 0 ? undefined : (/error.*(\n.*)?/.exec(stderr)?.[0] ?? stderr);
}

/** With the other functions only declared. */
function alone(program: Program, name: string): Program {
  const others = program.functions.filter((each) => each.name !== name);
  return {
    ...program,
    functions: program.functions
      .filter((each) => each.name === name)
      .map((each) => ({ ...each, linkage: "external" })),
    declarations: [
      ...program.declarations,
      ...others.map(({ name, type }) => ({
        name,
        type,
        linkage: "external" as const,
        attributes: [],
      })),
    ],
  };
}

for (const file of positionals.length > 0 ? positionals : corpus) {
  const input = load(file);
  for (const program of [input, optimize(input, { history: false }).program]) {
    for (const definition of ownFunctions(program)) {
      const text = print(alone(program, definition.name));
      const body = text.slice(text.lastIndexOf("__GIMPLE"));
      const subtractsPointers = definition.blocks.some(({ statements }) =>
        statements.some((each) => each.kind === "assign" && each.op === "pointer_diff"),
      );
      versions.forEach((version, column) => {
        const error = firstError(version, text);
        if (!error) return count("compiles", column);
        // Without the two commonest, which are only hints, the rest of a function is still tried.
        const plain = text.replace(/^.*= \{CLOBBER.*\n| \[tail call\]/gm, "");
        const remaining = plain === text ? error : firstError(version, plain);
        const causes = remaining ? LACKING.slice(2) : LACKING.slice(0, 2);
        const cause =
          BY_MESSAGE.find(([, pattern]) => pattern.test(remaining ?? ""))?.[0] ??
          causes.find(
            ([, pattern, since = Infinity]) => version < since && pattern.test(body),
          )?.[0] ??
          (subtractsPointers && version < 14 ? "difference of pointers" : undefined);
        count(cause ?? "other", column);
        if (!cause)
          console.error(`${basename(file)}, ${definition.name}, GCC ${version}: ${remaining}`);
      });
    }
  }
}
printTable(
  ["functions, at -O0 and at -O2", ...versions.map((version) => `GCC ${version}`)],
  [...tally]
    .toSorted(([, a], [, b]) => b[0]! - a[0]!)
    .map(([outcome, counts]) => [outcome, ...counts]),
);
