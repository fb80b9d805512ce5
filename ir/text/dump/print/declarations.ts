/** The head of a function in a dump: its attributes, signature and declarations. */
import { forEachDefinition, forEachOperand, walkOperand } from "../../../core/operands.ts";
import type { Attribute, BlockData, FunctionDefinition, Variable } from "../../../core/program.ts";
import type { Symbols } from "../../../core/symbols.ts";
import type { Local, Operand, SsaName } from "../../../core/values.ts";
import { formatString } from "./constants.ts";
import { formatInitializer, isAnonymous, type Naming } from "./format-operand.ts";
import { formatDeclarator, formatType } from "./format-type.ts";

/** GCC keeps these on a function's type, and prints them on a line of their own. */
const TYPE_ATTRIBUTES = new Set(
  `access alloc_align alloc_size assume_aligned format format_arg nonnull returns_nonnull sentinel
  warn_unused_result`.split(/\s+/),
);

/** GCC has no such attributes to print. */
const UNSHOWN = new Set(["inline", "modref", "speculates_shifts"]);

export function signatureLines(definition: FunctionDefinition, naming: Naming): string[] {
  const attributes = definition.attributes.filter(({ name }) => !UNSHOWN.has(name));
  const lines = [false, true]
    .map((ofType) => attributes.filter(({ name }) => TYPE_ATTRIBUTES.has(name) === ofType))
    .filter((list) => list.length > 0)
    .map((list) => `__attribute__((${list.map(formatAttribute).join(", ")}))`);
  const parameters = definition.parameters.map(
    (parameter) => `${formatType(parameter.type)} ${naming.local(parameter)}`,
  );
  const result = formatType(definition.type.result);
  return [...lines, `${result} ${definition.name} (${parameters.join(", ")})`];
}

function formatAttribute({ name, arguments: values }: Attribute): string {
  if (values.length === 0) return name;
  const holdsNames = name === "format" || name === "access";
  const texts = values.map((value) =>
    typeof value === "number" || holdsNames ? value : formatString(value),
  );
  return `${name} (${texts.join(", ")})`;
}

/** The variables, last declared first, and then the SSA names that have no named variable. */
export function declarationLines(
  definition: FunctionDefinition,
  symbols: Symbols,
  naming: Naming,
): string[] {
  const locals = new Set<Local>();
  const statics = new Set<string>();
  const names = new Set<SsaName>();
  for (const block of definition.blocks) {
    const mentions = mentionsOf(block);
    for (const variable of mentions.locals) locals.add(variable);
    for (const name of mentions.statics) statics.add(name);
    for (const name of mentions.names) names.add(name);
  }
  const lines = [...locals]
    .toSorted(byPosition)
    .toReversed()
    .map((variable) => `  ${formatDeclarator(variable.type, naming.local(variable))};`);
  for (const name of statics) {
    const variable = symbols.variable(name);
    // An entry of the constant pool, `*.LC0`, is declared nowhere.
    if (variable && !variable.displayName?.startsWith("*"))
      lines.push(formatStatic(variable, naming));
  }
  for (const name of [...names].toSorted((a, b) => a.version - b.version)) {
    lines.push(`  ${formatType(name.type)} ${naming.ssa(name)};`);
  }
  return lines;
}

/** Temporaries have no position, and come first. */
function byPosition({ location: a }: Local, { location: b }: Local): number {
  return (a?.line ?? 0) - (b?.line ?? 0) || (a?.column ?? 0) - (b?.column ?? 0);
}

function formatStatic({ type, name, displayName, initializer }: Variable, naming: Naming): string {
  const value = initializer ? ` = ${formatInitializer(initializer, naming)}` : "";
  return `  static ${formatDeclarator(type, displayName ?? name)}${value};`;
}

interface Mentions {
  readonly locals: Set<Local>;
  readonly statics: Set<string>;
  readonly names: Set<SsaName>;
}

const mentionsByBlock = new WeakMap<BlockData, Mentions>();

function mentionsOf(block: BlockData): Mentions {
  const known = mentionsByBlock.get(block);
  if (known) return known;
  const mentions: Mentions = { locals: new Set(), statics: new Set(), names: new Set() };
  const noteName = (name: SsaName): void => {
    if (name.variable && !name.variable.isParameter) mentions.locals.add(name.variable);
    if (isAnonymous(name)) mentions.names.add(name);
  };
  const note = (operand: Operand): void => {
    if (operand.kind === "ssa" && operand.isDefault) noteName(operand);
    else if (operand.kind === "local" && !operand.isParameter) mentions.locals.add(operand);
    else if (operand.kind === "global" && operand.displayName) mentions.statics.add(operand.name);
  };
  const walk = (operand: Operand): void => walkOperand(operand, note);
  for (const statement of [...block.phis, ...block.statements]) {
    if (statement.kind === "debug") continue;
    forEachDefinition(statement, noteName);
    forEachOperand(statement, walk);
  }
  mentionsByBlock.set(block, mentions);
  return mentions;
}
