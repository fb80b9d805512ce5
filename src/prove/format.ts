/** Proofs as text for people, and counterexamples as tests. */
import type { CrossCheck } from "../smt/solver.ts";
import type { Counterexample, Proof, TypeOutcome } from "./proof.ts";

const MOST_LISTED = 8;

export function formatProof({ rule, name, verdict, reason, counterexample, types }: Proof): string {
  const extent =
    verdict === "proved"
      ? ` for ${count(new Set(types.map(({ type }) => type)).size, "type")}`
      : "";
  const lines = [
    `${rule}: ${name ? `${name}: ` : ""}${verdict}${extent}${reason ? `: ${reason}` : ""}`,
  ];
  if (counterexample) lines.push(...explain(counterexample));
  for (const each of verdict === "proved" ? [] : ["refuted", "unknown", "proved"]) {
    const names = types.filter((outcome) => outcome.verdict === each).map(describeOutcome);
    const more = names.length > MOST_LISTED ? `; and ${names.length - MOST_LISTED} more` : "";
    if (names.length > 0)
      lines.push(`${each} for ${names.slice(0, MOST_LISTED).join("; ")}${more}`);
  }
  return `${lines.join("\n  ")}\n`;
}

export function formatTotals(proofs: readonly Proof[]): string {
  const totals = ["proved", "refuted", "unknown"].map(
    (each) => `${proofs.filter(({ verdict }) => verdict === each).length} ${each}`,
  );
  const checks = proofs.flatMap(({ crossCheck }) => crossCheck ?? []);
  const sum = (key: keyof CrossCheck): number => checks.reduce((all, each) => all + each[key], 0);
  const crossed = `the two solvers agreed on ${count(sum("agreed"), "question")} and disagreed on ${sum("disagreed")}; Z3 alone gave up on ${sum("undecided")}\n`;
  return `${checks.length > 0 ? crossed : ""}${count(proofs.length, "rule")}: ${totals.join(", ")}\n`;
}

const count = (number: number, noun: string): string =>
  `${number} ${noun}${number === 1 ? "" : "s"}`;

const describeOutcome = ({ type, flags }: Pick<TypeOutcome, "type" | "flags">): string =>
  flags ? `${type} with ${flags}` : type;

function explain(counterexample: Counterexample): string[] {
  const values = Object.entries(counterexample)
    .filter(([key]) => key.startsWith("@"))
    .map(([key, value]) => `${key} = ${value}`);
  const mode = counterexample.rounding ? ` in the mode ${counterexample.rounding}` : "";
  return [
    `for ${describeOutcome(counterexample)}${mode}: ${values.join(", ") || "any values"}`,
    `the pattern gives ${counterexample.before}`,
    `the result gives ${counterexample.after}`,
    counterexample.confirmed
      ? "confirmed: 'fold' applied the rule, and the interpreter saw the difference"
      : "not confirmed: 'fold' and the interpreter did not show it on these values",
  ];
}

/** A test that fails for as long as the rule is wrong. `rules` is the path from it to the rule's file. */
export function formatTest({ counterexample, program }: Proof, rules: string | undefined): string {
  const size = counterexample!.flags.includes("-Os") ? ["-Os"] : [];
  // One level of quoting is for the list of options, and one for the directive.
  const word = `--rules=${rules}`.replace(/[\s"\\{}]/g, "\\$&");
  const options = [...(rules ? [word] : []), ...size, "--passes=fold", "--check"].join(" ");
  return `// { dg-do run }
// { dg-options "${options.replace(/["\\$[\]]/g, "\\$&")}" }
${explain(counterexample!)
  .slice(0, -1)
  .map((line) => `// ${line}\n`)
  .join("")}
${program}`;
}
