/** Which dumps were asked for, and their text. */
import { UsageError, type Report } from "../../ir/diagnostic.ts";
import { ownFunctions, type Program } from "../../ir/program.ts";
import { didYouMean } from "../../ir/suggest.ts";
import { printDot } from "../../ir/text/dot.ts";
import { printDumpFunction, printDumpHeader } from "../../ir/text/dump/print.ts";
import { virtualOperands } from "../../ir/text/dump/virtual-operands.ts";
import { printGimpleFunction } from "../../ir/text/gimple/print.ts";
import type { Journal } from "./journal.ts";
import type { PassDump } from "./options.ts";
import type { Plan } from "./plan.ts";

const MODIFIERS = ["details", "stats", "gimple", "lineno", "graph", "blocks", "vops"] as const;
type Modifier = (typeof MODIFIERS)[number];

export interface DumpRequest {
  readonly modifiers: Set<Modifier>;
  file: string | undefined;
}

/** The request for each instance, and for `ssa` and `optimized`, by name. */
export function planDumps(
  plan: Plan,
  flags: readonly string[],
  report: Report,
): Map<string, DumpRequest> {
  const requests = new Map<string, DumpRequest>();
  for (const flag of flags) {
    const [spec = "", file] = flag.split(/=(.*)/s);
    if (file === "") throw new UsageError(`-fdump-tree-${flag}: a file name is missing after '='`);
    const { name, modifiers } = splitSpec(plan, spec);
    const targets = dumpsNamed(plan, name);
    if (targets.length === 0) {
      report({
        severity: "note",
        message: `-fdump-tree-${name}: this pipeline has no such pass, so there is no dump`,
      });
    }
    for (const target of targets) {
      const request = requests.get(target) ?? { modifiers: new Set(), file: undefined };
      for (const modifier of modifiers) request.modifiers.add(modifier);
      request.file = file ?? request.file;
      requests.set(target, request);
    }
  }
  return requests;
}

function dumpsNamed(plan: Plan, name: string): string[] {
  if (name === "ssa" || name === "optimized") return [name];
  const instances = name === "all" ? plan.instances : plan.named(name, `-fdump-tree-${name}`);
  const names = instances.filter((each) => each.pass).map((each) => each.name);
  return name === "all" ? ["ssa", ...names, "optimized"] : names;
}

/** A pass's name may hold dashes, so it is the longest start of the flag that is one. */
function splitSpec(plan: Plan, spec: string): { name: string; modifiers: Modifier[] } {
  const words = spec.split("-");
  let length = words.length;
  while (length > 1 && !plan.knows(words.slice(0, length).join("-"))) length--;
  const name = words.slice(0, length).join("-");
  if (name !== "all" && !plan.knows(name))
    throw new UsageError(`-fdump-tree-${spec}: ${plan.unknown(name)}`);
  const modifiers = words.slice(length).map((word) => {
    const modifier = MODIFIERS.find((each) => each === word);
    if (modifier) return modifier;
    const mend = didYouMean(word, MODIFIERS) || `; there are ${MODIFIERS.join(", ")}`;
    throw new UsageError(`-fdump-tree-${spec}: there is no dump option '${word}'${mend}`);
  });
  return { name, modifiers };
}

/** The dump of one pass. With `journals`, it shows only the functions that the pass ran on. */
export function renderDumps(
  { name, number }: { readonly name: string; readonly number: number },
  { modifiers, file }: DumpRequest,
  program: Program,
  journals?: ReadonlyMap<string | undefined, Journal>,
): PassDump[] {
  const notes = (owner: string | undefined): string => {
    const journal = journals?.get(owner);
    if (!journal) return "";
    const counters = modifiers.has("stats") ? [...journal.counters] : [];
    const statistics = counters.map(([counter, total]) => `${counter}: ${total}`);
    if (statistics.length > 0)
      statistics.unshift("", `Pass statistics of "${name.replace(/\d+$/, "")}": ----------------`);
    if (statistics.length > 0) statistics.push("");
    return [...journal.lines, ...statistics].map((line) => `${line}\n`).join("");
  };
  const lineno = modifiers.has("lineno");
  const parts = ownFunctions(program).map((definition, index) => {
    if (journals && !journals.has(definition.name)) return "";
    const body = modifiers.has("gimple")
      ? `${printGimpleFunction(definition, program, { locations: lineno })}\n\n`
      : printDumpFunction(definition, program, {
          lineno,
          blocks: modifiers.has("blocks"),
          ...(modifiers.has("vops") && virtualOperands(definition, program)),
        });
    return printDumpHeader(definition, index) + notes(definition.name) + body;
  });
  const suffix = `${String(number).padStart(3, "0")}t.${name}`;
  const dumps = [{ instance: name, suffix, file, text: notes(undefined) + parts.join("") }];
  if (modifiers.has("graph")) {
    dumps.push({
      instance: name,
      suffix: `${suffix}.dot`,
      file: undefined,
      text: printDot(program, name),
    });
  }
  return dumps;
}
