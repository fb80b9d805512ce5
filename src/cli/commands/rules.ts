import { mkdirSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { isatty } from "node:tty";
import { InvalidArgumentError, Option } from "commander";
import { UsageError } from "../../../ir/support/diagnostic.ts";
import { didYouMean } from "../../../ir/support/suggest.ts";
import { decodeSource } from "../../../ir/text/source.ts";
import { parseRules, type Rule } from "../../../passes/rules/index.ts";
import { builtinRules } from "../../../passes/rules/rule-set.ts";
import { fileError, readInput, writeAll, writeOutput } from "../../io/files.ts";
import { formatProof, formatTest, formatTotals } from "../../prove/format.ts";
import { checkRules, type CheckRulesOptions, type Proof } from "../../prove/index.ts";
import { solverChoices } from "../../smt/solver.ts";
import { parseCommand, type CommandMain } from "../../options/command.ts";
import { report, writeMessage, writeResult } from "../terminal.ts";
import { checkOutputs } from "../outputs.ts";

interface Flags extends CheckRulesOptions {
  readonly format: "text" | "json";
  readonly only?: string;
  readonly saveTests?: string;
}

export const main: CommandMain = async (argv, command) => {
  command
    .usage("check [options] [file...]")
    .argument("<action>", "check: prove or refute fold rules")
    .argument("[file...]", "rules in match.pd syntax; by default the built-in ones")
    .addOption(
      new Option("--format <format>", "how to print").choices(["text", "json"]).default("text"),
    )
    .option("--only <rule>", "only this rule: a name, FILE:LINE or FILE")
    .option("--save-tests <folder>", "write each confirmed counterexample as a test")
    .option("--time-limit <seconds>", "for each rule (default: 120)", positive)
    .option(
      "--effort <factor>",
      "multiplies the work that the solver may do (default: 1)",
      positive,
    )
    .option("--widths <list>", "only integer types of these widths, as in 8,32", widthList)
    .addOption(
      new Option("--solver <solver>", "z3 uses Z3 alone, and both holds our deciders against it")
        .choices(solverChoices)
        .default("auto"),
    )
    .option("--jobs <n>", "rules to work on at once (default: one for each core)", (text) =>
      Math.ceil(positive(text)),
    );
  const flags = parseCommand<Flags>(command, argv, "midend rules check mine.pd --save-tests=test");
  const [action, ...files] = command.args;
  if (action !== "check")
    throw new UsageError(`there is no command 'rules ${action}'; did you mean 'rules check'?`);
  checkOutputs(files, flags);
  const own = files.flatMap((file) => parseRules(decodeSource(readInput(file)), { file, report }));
  const rules = select(files.length > 0 ? own : builtinRules(), flags.only);
  if (rules.length === 0) writeMessage("midend: warning: there is no rule to check");

  let done = 0;
  const showProgress = (text: string): void => void (isatty(2) && writeAll(2, `\r\x1b[K${text}`));
  showProgress(`0 of ${rules.length} rules`);
  const onProof = (): void => showProgress(`${++done} of ${rules.length} rules`);
  const proofs = await checkRules(rules, { ...flags, onProof });
  showProgress("");

  if (flags.format === "json") {
    const entries = proofs.map((proof) => JSON.stringify({ ...proof, program: undefined }));
    writeResult(`[${entries.join(",\n ")}]\n`);
  } else writeResult(proofs.map(formatProof).join("") + formatTotals(proofs));
  for (const [i, proof] of proofs.entries()) {
    if (flags.saveTests !== undefined && proof.verdict === "refuted")
      saveTest(flags.saveTests, proof, files.length > 0 ? rules[i]!.source.file : undefined);
  }
  const fails = ({ verdict, crossCheck }: Proof): boolean =>
    verdict === "refuted" || !!crossCheck?.disagreed;
  return proofs.some(fails) ? 1 : 0;
};

function select(rules: readonly Rule[], only: string | undefined): readonly Rule[] {
  if (only === undefined) return rules;
  const namesOf = ({ name, id, source }: Rule): string[] =>
    [id, source.file].flatMap((path) => [path, basename(path)]).concat(name ?? []);
  const found = rules.filter((rule) => namesOf(rule).includes(only));
  if (found.length > 0) return found;
  throw new UsageError(
    `--only: there is no rule '${only}'${didYouMean(only, rules.flatMap(namesOf))}`,
  );
}

function saveTest(folder: string, proof: Proof, file: string | undefined): void {
  if (!proof.program)
    return writeMessage(`midend: warning: no test for ${proof.rule}: it is not confirmed`);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw fileError("write", folder, error);
  }
  const name = [basename(proof.rule).replace(".pd:", "-"), proof.name ?? []].flat().join("-");
  const path = join(folder, `${name.replace(/[^\w.-]/g, "_")}.gimple`);
  writeOutput(path, formatTest(proof, file && relative(folder, file)));
  writeMessage(`midend: note: wrote ${path}`);
}

function positive(text: string): number {
  const number = Number(text);
  if (number > 0 && Number.isFinite(number)) return number;
  throw new InvalidArgumentError("It must be a number above 0.");
}

function widthList(text: string): number[] {
  const widths = text.split(",").map(Number);
  if (widths.every((bits) => Number.isInteger(bits) && bits >= 1 && bits <= 128))
    return [...new Set(widths)];
  throw new InvalidArgumentError("It must list numbers from 1 to 128, as in 1,3,128.");
}
