/**
 * Proves the built-in rules: `npx tsx bench/proofs.ts [auto|z3|both] [EVERY] [JOBS]`. With "both",
 * each answer is held against that of Z3 alone. EVERY takes one rule in so many. It fails if a rule
 * is refuted, if the solvers disagree, or if "auto" or "both" proves fewer than 90%.
 */
import { builtinRules } from "../passes/rules/rule-set.ts";
import { formatProof, formatTotals } from "../src/prove/format.ts";
import { checkRules, type Proof } from "../src/prove/index.ts";
import { solverChoices } from "../src/smt/solver.ts";

const [choice = "auto", every = "1", jobs] = process.argv.slice(2);
const solver = solverChoices.find((each) => each === choice);
const rules = builtinRules().filter((_, i) => i % Number(every) === 0);
if (!solver || rules.length === 0 || (jobs !== undefined && !(Number(jobs) >= 1))) {
  console.error("usage: npx tsx bench/proofs.ts [auto|z3|both] [EVERY] [JOBS]");
  process.exit(2);
}

const proofs = await checkRules(rules, {
  solver,
  jobs: jobs === undefined ? undefined : Number(jobs),
  timeLimit: 3600,
  onProof: (proof) => proof.verdict === "proved" || process.stdout.write(formatProof(proof)),
});
process.stdout.write(formatTotals(proofs));
const isFault = ({ verdict, crossCheck }: Proof): boolean =>
  verdict === "refuted" || !!crossCheck?.disagreed;
const share = proofs.filter(({ verdict }) => verdict === "proved").length / proofs.length;
if (proofs.some(isFault) || (solver !== "z3" && share < 0.9)) process.exitCode = 1;
