/** Joins several programs into one by the names of their symbols, as a linker would. */
import { printable } from "../core/printable.ts";
import { InputError } from "../support/diagnostic.ts";
import type { DataLayout } from "../core/layout.ts";
import type { Location } from "../core/location.ts";
import {
  forEachOperand,
  mapOperand,
  mapOperands,
  walkOperand,
  type Rewrite,
} from "../core/operands.ts";
import { addressOf, memory } from "../core/places.ts";
import {
  hasAttribute,
  type Attribute,
  type FunctionDeclaration,
  type FunctionDefinition,
  type Initializer,
  type Program,
  type Variable,
} from "../core/program.ts";
import { pointerTo, sameType, type FunctionType, type Type } from "../core/types.ts";
import type { Global, Operand } from "../core/values.ts";

export interface LinkInput {
  /** The file that it came from, for messages. */
  readonly name: string;
  readonly program: Program;
}

type LinkSymbol = FunctionDefinition | FunctionDeclaration | Variable;

interface Entry {
  readonly symbol: LinkSymbol;
  readonly input: LinkInput;
  /** Its name in the result. */
  name: string;
}

/** Of several symbols with one name, the strongest stays. */
const STRENGTH = { weakReference: 0, declared: 1, inlineOnly: 2, weak: 3, tentative: 4, strong: 5 };

/**
 * A static whose name is taken becomes `name.1`. A variable without an initializer is tentative,
 * as under `-fcommon`. The inputs stay as they are.
 */
export function link(programs: readonly LinkInput[]): Program {
  const [first] = programs;
  if (!first) throw new TypeError("there is no program to link");
  if (programs.length === 1) return first.program;
  for (const input of programs) checkLayout(first, input);
  const { layout } = first.program;

  const entries = programs.map((input) => {
    const { functions, declarations, variables } = input.program;
    const symbols = [...functions, ...declarations, ...variables];
    return symbols.map((symbol): Entry => ({ symbol, input, name: symbol.name }));
  });
  const shared = resolveExternals(entries.flat());
  renameStatics(entries, shared);

  const scopes = new Map(
    entries.map((own, i) => {
      const statics = new Map(own.filter(isStatic).map((entry) => [entry.symbol.name, entry]));
      return [programs[i]!, (name: string) => statics.get(name) ?? shared.get(name)];
    }),
  );
  /** Two names for one object would look like two objects to every pass. */
  const throughAlias = (entry: Entry | undefined): Entry | undefined => {
    const target = entry && !hasAttribute(entry.symbol, "weak") && aliasTarget(entry.symbol);
    return (target && scopes.get(entry.input)!(target)) || entry;
  };

  const functions: FunctionDefinition[] = [];
  const declarations: FunctionDeclaration[] = [];
  const variables: Variable[] = [];
  entries.forEach((own, i) => {
    const find = scopes.get(programs[i]!)!;
    const rewrite = referenceRewrite((name) => throughAlias(find(name)), layout);
    for (const entry of own) {
      if (!isStatic(entry) && shared.get(entry.name) !== entry) continue;
      const symbol = renamed(entry, find);
      if ("blocks" in symbol) functions.push(rewriteFunction(symbol, rewrite));
      else if (!isVariable(symbol)) declarations.push(symbol);
      else if (!symbol.initializer) variables.push(symbol);
      else
        variables.push({ ...symbol, initializer: rewriteInitializer(symbol.initializer, rewrite) });
    }
  });
  const asm = programs.flatMap(({ program }) => program.asm);
  const pragmas = programs.flatMap(({ program }) => program.pragmas);
  return { layout, functions, declarations, variables, asm, pragmas };
}

function isVariable(symbol: LinkSymbol): symbol is Variable {
  return "defined" in symbol;
}

function isStatic({ symbol }: Entry): boolean {
  return symbol.linkage === "static";
}

function aliasTarget(symbol: LinkSymbol): string | undefined {
  const target = symbol.attributes.find(({ name }) => name === "alias")?.arguments[0];
  return typeof target === "string" ? target : undefined;
}

function strengthOf(symbol: LinkSymbol): number {
  const isWeak = hasAttribute(symbol, "weak");
  const isAlias = aliasTarget(symbol) !== undefined;
  if (!isAlias && !(isVariable(symbol) ? symbol.defined : "blocks" in symbol)) {
    return isWeak ? STRENGTH.weakReference : STRENGTH.declared;
  }
  if (symbol.linkage === "inline-only") return STRENGTH.inlineOnly;
  if (isWeak) return STRENGTH.weak;
  const isTentative = isVariable(symbol) && !symbol.initializer && !isAlias;
  return isTentative ? STRENGTH.tentative : STRENGTH.strong;
}

function resolveExternals(entries: readonly Entry[]): Map<string, Entry> {
  const shared = new Map<string, Entry>();
  for (const entry of entries) {
    if (isStatic(entry)) continue;
    const rival = shared.get(entry.name);
    shared.set(entry.name, rival ? stronger(rival, entry) : entry);
  }
  // `__asm__ ("name")` lets a declaration mean a symbol that is defined under another name.
  const linkName = ({ symbol }: Entry): string => symbol.assemblerName ?? symbol.name;
  const defined = new Map<string, Entry>();
  for (const entry of shared.values()) {
    if (strengthOf(entry.symbol) >= STRENGTH.weak) defined.set(linkName(entry), entry);
  }
  for (const [name, entry] of shared) {
    const meant = strengthOf(entry.symbol) <= STRENGTH.declared && defined.get(linkName(entry));
    if (meant && isVariable(meant.symbol) === isVariable(entry.symbol)) shared.set(name, meant);
  }
  return shared;
}

function stronger(earlier: Entry, later: Entry): Entry {
  const { name } = later;
  if (isVariable(earlier.symbol) !== isVariable(later.symbol)) {
    const kind = ({ symbol }: Entry): string => (isVariable(symbol) ? "a variable" : "a function");
    throw new InputError({
      message: `'${name}' is ${kind(later)} here, and ${kind(earlier)} in another input; rename one, or make it static`,
      location: placeOf(later),
      notes: [{ message: `'${name}' is ${kind(earlier)} here`, location: placeOf(earlier) }],
    });
  }
  const [a, b] = [strengthOf(earlier.symbol), strengthOf(later.symbol)];
  if (a === STRENGTH.strong && b === STRENGTH.strong) {
    throw new InputError({
      message: `multiple definition of '${name}', in '${earlier.input.name}' and '${later.input.name}'; remove one, or make it static or weak`,
      location: placeOf(later),
      notes: [{ message: `'${name}' was first defined here`, location: placeOf(earlier) }],
    });
  }
  if (a !== b) return a > b ? earlier : later;
  if (a === STRENGTH.weak) return earlier;
  const isCautious = hasAttribute(later.symbol, "no_builtin");
  return isCautious || later.symbol.type.size > earlier.symbol.type.size ? later : earlier;
}

function wholeFile({ name }: LinkInput): Location {
  return { file: name, line: 0, column: 0 };
}

function placeOf({ symbol, input }: Entry): Location {
  return symbol.location ?? wholeFile(input);
}

function checkLayout(first: LinkInput, other: LinkInput): void {
  const [a, b] = [first.program.layout, other.program.layout];
  const key = (Object.keys(a) as (keyof DataLayout)[]).find((each) => a[each] !== b[each]);
  if (!key) return;
  throw new InputError({
    message: `this input has another data layout than '${first.name}': its ${key} is ${b[key]}; make all inputs with the same target flags, such as -m32`,
    location: wholeFile(other),
    notes: [{ message: `here ${key} is ${a[key]}`, location: wholeFile(first) }],
  });
}

function renameStatics(entries: readonly Entry[][], shared: ReadonlyMap<string, Entry>): void {
  const taken = new Set(shared.keys());
  for (const own of entries) addUndeclared(own, taken);
  const clashing = entries.flat().filter((entry) => {
    if (!isStatic(entry)) return false;
    const clashes = taken.has(entry.name);
    taken.add(entry.name);
    return clashes;
  });
  const suffixes = new Map<string, number>();
  for (const entry of clashing) {
    const { name } = entry.symbol;
    let suffix = suffixes.get(name) ?? 1;
    while (taken.has(`${name}.${suffix}`)) suffix++;
    suffixes.set(name, suffix);
    taken.add((entry.name = `${name}.${suffix}`));
  }
}

/** A builtin needs no declaration, and another input's static must not capture its calls. */
function addUndeclared(own: readonly Entry[], taken: Set<string>): void {
  const declared = new Set(own.map((entry) => entry.name));
  const note = (operand: Operand): undefined => {
    if (operand.kind === "function" && !declared.has(operand.name)) taken.add(operand.name);
  };
  for (const { symbol } of own) {
    if (isVariable(symbol) && symbol.initializer) rewriteInitializer(symbol.initializer, note);
    for (const { phis, statements } of "blocks" in symbol ? symbol.blocks : []) {
      for (const each of [...phis, ...statements]) {
        forEachOperand(each, (operand) => walkOperand(operand, note));
      }
    }
  }
}

function renamed({ symbol, name }: Entry, find: (name: string) => Entry | undefined): LinkSymbol {
  const attributes = symbol.attributes.map((attribute): Attribute => {
    const [target, ...rest] = attribute.arguments;
    if (typeof target !== "string" || !["alias", "ifunc", "malloc"].includes(attribute.name)) {
      return attribute;
    }
    return { ...attribute, arguments: [find(target)?.name ?? target, ...rest] };
  });
  if (name === symbol.name) return { ...symbol, attributes };
  const display = isVariable(symbol) ? { displayName: symbol.displayName ?? symbol.name } : {};
  return { ...symbol, ...display, name, attributes, assemblerName: undefined };
}

/** Makes each mention of a symbol name the one that stayed, with that one's type. */
function referenceRewrite(find: (name: string) => Entry | undefined, layout: DataLayout): Rewrite {
  return (operand) => {
    if (operand.kind === "label") {
      const owner = find(operand.owner)?.name ?? operand.owner;
      return owner === operand.owner ? operand : printable({ ...operand, owner });
    }
    if (operand.kind !== "function" && operand.kind !== "global") return undefined;
    const entry = find(operand.name);
    if (!entry || (entry.name === operand.name && entry.symbol.type === operand.type))
      return operand;
    const { name, symbol } = entry;
    if (isVariable(symbol) !== (operand.kind === "global")) return operand;
    if (!isVariable(symbol))
      return printable({ kind: "function", name, type: symbol.type as FunctionType });
    const displayName = symbol.displayName ?? (name === symbol.name ? undefined : symbol.name);
    const { type } = symbol;
    const global: Global = printable({
      kind: "global",
      name,
      type,
      ...(displayName && { displayName }),
    });
    if (standsFor(type, operand.type)) return global;
    return memory(operand.type, addressOf(global, layout), 0, pointerTo(operand.type, layout));
  };
}

/** Whether an object can take the place of one that was declared with another type. */
function standsFor(actual: Type, declared: Type): boolean {
  if (actual.kind === "array" && declared.kind === "array") {
    const fits = declared.length === undefined || declared.length === actual.length;
    return fits && standsFor(actual.element, declared.element);
  }
  return sameType(actual, declared) && !actual.volatile === !declared.volatile;
}

function rewriteFunction(definition: FunctionDefinition, rewrite: Rewrite): FunctionDefinition {
  const blocks = definition.blocks.map((block) => ({
    ...block,
    phis: block.phis.map((phi) => mapOperands(phi, rewrite)),
    statements: block.statements.map((statement) => mapOperands(statement, rewrite)),
  }));
  return Object.freeze({ ...definition, blocks });
}

function rewriteInitializer(initializer: Initializer, rewrite: Rewrite): Initializer {
  if (initializer.kind !== "list") return mapOperand(initializer, rewrite);
  const entries = initializer.entries.map((entry) => {
    const value = rewriteInitializer(entry.value, rewrite);
    return value === entry.value ? entry : { ...entry, value };
  });
  return { ...initializer, entries };
}
