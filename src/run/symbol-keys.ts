/** One name space for the variables, functions and strings that code refers to. */
import { forEachOperand, walkOperand } from "../../ir/core/operands.ts";
import type { FunctionDefinition, Initializer } from "../../ir/core/program.ts";
import type { FunctionSymbol, Global, Operand, StringLiteral } from "../../ir/core/values.ts";

export const functionKey = (name: string): string => `f${name}`;
export const variableKey = (name: string): string => `v${name}`;
/** For a label that a nested function mentions. No function has a space in its name. */
export const labelKey = (owner: string, name: string): string => `l${owner} ${name}`;

/** A letter for the kind, then the name, or a string's bytes up to its full size. */
export function symbolKey(place: Global | FunctionSymbol | StringLiteral): string {
  if (place.kind === "string") return `s${place.bytes.padEnd(place.type.size, "\0")}`;
  return place.kind === "global" ? variableKey(place.name) : functionKey(place.name);
}

const known = new WeakMap<FunctionDefinition | Initializer, ReadonlySet<string>>();

/** The keys of all that a function or initializer mentions, in order. */
export function mentionedKeys(owner: FunctionDefinition | Initializer): ReadonlySet<string> {
  const found = known.get(owner);
  if (found) return found;
  const keys = new Set<string>();
  const note = (operand: Operand): void => {
    const { kind } = operand;
    if (kind === "string" || kind === "function" || kind === "global") keys.add(symbolKey(operand));
    else if (kind === "label" && "blocks" in owner && operand.owner !== owner.name)
      keys.add(labelKey(operand.owner, operand.name));
  };
  const walk = (operand: Operand): void => walkOperand(operand, note);
  const walkInitializer = (initializer: Initializer): void => {
    if (initializer.kind === "list")
      for (const { value } of initializer.entries) walkInitializer(value);
    else if (initializer.kind !== "string") walk(initializer);
  };
  if (!("blocks" in owner)) walkInitializer(owner);
  else {
    for (const { phis, statements } of owner.blocks) {
      for (const phi of phis) forEachOperand(phi, walk);
      for (const each of statements) if (each.kind !== "debug") forEachOperand(each, walk);
    }
  }
  known.set(owner, keys);
  return keys;
}

const labelNumbers = new WeakMap<FunctionDefinition, Map<string, number>>();

/** Numbers a function's labels by name, those whose address is taken first. */
export function labelNumber(definition: FunctionDefinition, name: string): number | undefined {
  let numbers = labelNumbers.get(definition);
  if (!numbers) {
    const names = definition.blocks.flatMap(({ labels }) =>
      labels.map((label) => `${Number(!label.forced)}${label.name}`),
    );
    numbers = new Map(names.toSorted().map((each, i) => [each.slice(1), i]));
    labelNumbers.set(definition, numbers);
  }
  return numbers.get(name);
}
