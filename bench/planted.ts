/**
 * How many wrong variants of our own passes `--check` catches: `npx tsx bench/planted.ts [WORD]`.
 *
 * Each variant takes its pass's place in -O2, on a program without a `main` and on the same with
 * one that makes a few ordinary calls. Whether it changes behaviour is for a witness to say: a
 * driver that is linked to the result afterwards, and that `--check` never sees.
 */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { accessesVolatile } from "../ir/analysis/effects.ts";
import { make } from "../ir/core/make.ts";
import { declaredCallee } from "../ir/core/places.ts";
import type { Program } from "../ir/core/program.ts";
import { symbolsOf } from "../ir/core/symbols.ts";
import { commit, openFunction } from "../ir/function/snapshot.ts";
import { link } from "../ir/transform/link.ts";
import type { Pass } from "../passes/pass.ts";
import { check, load, optimize, run } from "../src/index.ts";
import { packageFile } from "../src/io/package-root.ts";
import { PassError } from "../src/manager/errors.ts";
import { sourcesOf, variants, type Variant } from "./planted/variants.ts";
import { printTable, scratch } from "./support/measure.ts";

async function build(variant: Variant, number: number): Promise<Pass> {
  const folder = join(scratch, String(number));
  const entry = JSON.stringify(pathToFileURL(packageFile("src", "pass.ts")).href);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  for (const [file, text] of sourcesOf(variant))
    writeFileSync(join(folder, file), text.replaceAll('"midend/pass"', entry));
  return (await import(pathToFileURL(join(folder, "index.ts")).href)).planted;
}

/** All that the witness prints, with a line for each volatile access. */
function testimony(program: Program, witness: Program): string {
  const linked = link([
    { name: "program", program },
    { name: "witness", program: witness },
  ]);
  const symbols = symbolsOf(linked);
  const callee = declaredCallee(symbols.function("volatile_access")!, linked.layout);
  const functions = linked.functions.map((definition) => {
    const fn = openFunction(definition, symbols);
    for (const each of [...fn.statements()].filter(accessesVolatile))
      fn.insertBefore(each, make.call(undefined, callee));
    return commit(fn);
  });
  const options = { entry: "witness", maxSteps: 1e7, trackUninitialized: true };
  const { status, stdout } = run({ ...linked, functions }, options);
  return `${status}\n${stdout}`;
}

const MODES = [
  { name: "without main", flags: [] },
  { name: "with main", flags: ["-DMAIN"] },
];

function prepare(name: string, flags: string[]) {
  const file = (suffix: string): string => packageFile("bench", "planted", `${name}${suffix}.c`);
  const [program, witness] = [load(file(""), { flags }), load(file("-witness"))];
  const expected = testimony(program, witness);
  const { failure, result } = check(program);
  if (!expected.startsWith("0\n")) throw new Error(`the witness of ${name} does not run`);
  if (failure) throw new Error(`--check blames the real ${failure.instance}: ${failure.problem}`);
  if (testimony(result.program, witness) !== expected) throw new Error(`-O2 breaks ${name}`);
  return { program, witness, expected };
}

type Verdict = "caught" | "caught later" | "MISSED" | "harmless" | "breaks the IR";

function verdictOn(variant: Variant, pass: Pass, subject: ReturnType<typeof prepare>): Verdict {
  const options = { replace: { [variant.pass]: pass }, notesOnPlugins: false };
  try {
    const { program } = optimize(subject.program, options);
    if (testimony(program, subject.witness) === subject.expected) return "harmless";
  } catch (error) {
    if (error instanceof PassError) return "breaks the IR";
    throw error;
  }
  const { failure } = check(subject.program, options);
  return !failure ? "MISSED" : failure.pass === pass ? "caught" : "caught later";
}

const subjects = new Map<string, ReturnType<typeof prepare>[]>();
const rows: [string, string, ...Verdict[]][] = [];
for (const [number, variant] of variants.entries()) {
  if (!new RegExp(process.argv[2] ?? "").test(`${variant.pass} ${variant.fault}`)) continue;
  if (!subjects.has(variant.program))
    subjects.set(
      variant.program,
      MODES.map(({ flags }) => prepare(variant.program, flags)),
    );
  const pass = await build(variant, number);
  const verdicts = subjects.get(variant.program)!.map((each) => verdictOn(variant, pass, each));
  rows.push([variant.pass, variant.fault, ...verdicts]);
}
printTable(["pass", "fault", ...MODES.map(({ name }) => name)], rows);
for (const [i, { name }] of MODES.entries()) {
  const count = (verdict: Verdict): number => rows.filter((row) => row[i + 2] === verdict).length;
  const caught = count("caught") + count("caught later");
  const wrong = caught + count("MISSED");
  console.log(
    `${name}: ${caught} caught of ${wrong} that change behaviour (${((100 * caught) / wrong).toFixed(0)}%), ` +
      `${count("caught later")} of them at a later pass; ${rows.length} planted`,
  );
}
