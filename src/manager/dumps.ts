/** Which dumps were asked for, and their text. */
import { UsageError, type Report } from "../../ir/support/diagnostic.ts";
import { ownFunctions, type FunctionDefinition, type Program } from "../../ir/core/program.ts";
import { didYouMean } from "../../ir/support/suggest.ts";
import { printDot } from "../../ir/text/dot.ts";
import { gccNaming, type Naming } from "../../ir/text/dump/print/format.ts";
import { formatRaw } from "../../ir/text/dump/print/raw.ts";
import { valueInfo } from "../../ir/text/dump/print/value-info.ts";
import {
  printDumpFunction,
  printDumpHeader,
  type DumpOptions,
} from "../../ir/text/dump/print/index.ts";
import { virtualOperands } from "../../ir/text/dump/print/virtual-operands.ts";
import { printGimpleFunction } from "../../ir/text/gimple/print/index.ts";
import type { Local } from "../../ir/core/values.ts";
import type { Journal } from "./journal.ts";
import type { PassDump } from "./options.ts";
import type { Plan } from "./plan.ts";

const MODIFIERS = [
  "details",
  "stats",
  "gimple",
  "lineno",
  "graph",
  "blocks",
  "vops",
  "alias",
  "uid",
  "nouid",
  "raw",
] as const;
type Modifier = (typeof MODIFIERS)[number];

/** GCC's other modifiers, and what each comes to here. Some show what we do not have. */
const SYNONYMS = new Map<string, readonly Modifier[]>([
  ["all", ["details", "stats", "blocks", "vops", "alias", "uid"]],
  ...["optimized", "missed", "note", "optall", "folding", "threading", "scev"].map(
    (word) => [word, ["details"]] as const,
  ),
  ...["slim", "address", "asmname", "eh", "verbose", "enumerate_locals", "none"].map(
    (word) => [word, []] as const,
  ),
]);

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
  const modifiers = words.slice(length).flatMap((word) => {
    const meant = MODIFIERS.find((each) => each === word) ?? SYNONYMS.get(word);
    if (meant) return meant;
    const known = [...MODIFIERS, "all"];
    const mend = didYouMean(word, known) || `; there are ${known.join(", ")}`;
    throw new UsageError(`-fdump-tree-${spec}: there is no dump option '${word}'${mend}`);
  });
  return { name, modifiers };
}

/** What a dump was made from, so that a snapshot can write it under other names. */
export interface DumpSource {
  readonly program: Program;
  /** What the pass said of a function, or of the whole program. */
  notes(owner: string | undefined): string;
  shows(owner: string): boolean;
}

const sources = new WeakMap<object, DumpSource>();

export function sourceOfDump(dump: object): DumpSource | undefined {
  return sources.get(dump);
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
      : printDumpFunction(definition, program, dumpOptions(definition, program, modifiers));
    return (
      printDumpHeader(definition, index, !modifiers.has("nouid")) + notes(definition.name) + body
    );
  });
  const suffix = `${String(number).padStart(3, "0")}t.${name}`;
  const dumps = [{ instance: name, suffix, file, text: notes(undefined) + parts.join("") }];
  sources.set(dumps[0]!, { program, notes, shows: (owner) => journals?.has(owner) ?? true });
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

function dumpOptions(
  definition: FunctionDefinition,
  program: Program,
  modifiers: ReadonlySet<Modifier>,
): DumpOptions {
  const memory = modifiers.has("vops") ? virtualOperands(definition, program) : undefined;
  const values = modifiers.has("alias") ? valueInfo(definition, program) : undefined;
  return {
    lineno: modifiers.has("lineno"),
    blocks: modifiers.has("blocks"),
    format: modifiers.has("raw") ? formatRaw : undefined,
    naming: modifiers.has("nouid") ? withoutUids : modifiers.has("uid") ? withUids() : undefined,
    afterPhis: memory?.afterPhis,
    beforeStatement: values
      ? (statement) =>
          [memory?.beforeStatement?.(statement) ?? [], values.get(statement.id) ?? []].flat()
      : memory?.beforeStatement,
  };
}

const TEMPORARY = /^D\.\d+$/;

const withoutUids: Naming = {
  ...gccNaming,
  local: ({ name }) => name.replace(TEMPORARY, "D.xxxx"),
};

/** `aD.2` tells apart the variables of one name. */
function withUids(): Naming {
  const uids = new Map<Local, number>();
  return {
    ...gccNaming,
    local(variable) {
      if (TEMPORARY.test(variable.name)) return variable.name;
      if (!uids.has(variable)) uids.set(variable, uids.size + 1);
      return `${variable.name}D.${uids.get(variable)}`;
    },
  };
}
