/** Who calls whom, and whose address is taken. */
import { forEachOperand, walkOperand } from "../core/operands.ts";
import {
  hasAttribute,
  type FunctionDefinition,
  type Program,
  type Variable,
} from "../core/program.ts";
import { symbolsUsedByInitializer } from "../core/references.ts";
import { calleeName } from "../core/statements.ts";
import { symbolsOf } from "../core/symbols.ts";
import type { Operand } from "../core/values.ts";

/** The direct calls between a program's functions. */
export interface CallGraph {
  /** The defined functions, callees before callers. Those that call each other share a group. */
  readonly bottomUp: readonly (readonly string[])[];
  /** The callee of each direct call that a function makes. */
  callees(name: string): readonly string[];
  /** How many direct calls of a function there are. */
  callCount(name: string): number;
  /** Whether a function may be called other than by the direct calls that the graph shows. */
  hasUnknownCallers(name: string): boolean;
  /** Whether each can reach the other by direct calls. A function can reach itself if it recurs. */
  inOneCycle(a: string, b: string): boolean;
}

interface Mentions {
  readonly callees: readonly string[];
  readonly addressed: ReadonlySet<string>;
  readonly opaqueTexts: readonly string[];
}

const mentionsByFunction = new WeakMap<FunctionDefinition, Mentions>();

function mentionsOf(definition: FunctionDefinition): Mentions {
  const known = mentionsByFunction.get(definition);
  if (known) return known;
  const mentions = {
    callees: [] as string[],
    addressed: new Set<string>(),
    opaqueTexts: [] as string[],
  };
  const note = (operand: Operand): void =>
    void (operand.kind === "function" && mentions.addressed.add(operand.name));
  const walk = (operand: Operand): void => walkOperand(operand, note);
  for (const { phis, statements } of definition.blocks) {
    for (const phi of phis) forEachOperand(phi, walk);
    for (const statement of statements) {
      const callee = statement.kind === "call" ? calleeName(statement) : undefined;
      if (statement.kind === "opaque") mentions.opaqueTexts.push(statement.text);
      if (callee !== undefined) {
        mentions.callees.push(callee);
        for (const operand of statement.operands) walk(operand);
      } else if (statement.kind !== "debug") forEachOperand(statement, walk);
    }
  }
  mentionsByFunction.set(definition, mentions);
  return mentions;
}

/** The symbols that are needed even if no code or initializer mentions them. */
export function rootSymbols(program: Program): Set<string> {
  const roots = new Set<string>();
  const keeps = (symbol: FunctionDefinition | Variable): boolean =>
    symbol.linkage === "external" ||
    ["used", "constructor", "destructor"].some((each) => hasAttribute(symbol, each));
  const texts = [...program.asm];
  for (const definition of program.functions)
    for (const text of mentionsOf(definition).opaqueTexts) texts.push(text);
  for (const symbol of [...program.functions, ...program.variables]) {
    if (keeps(symbol) && !("defined" in symbol && !symbol.defined)) roots.add(symbol.name);
  }
  for (const { attributes } of [
    ...program.functions,
    ...program.declarations,
    ...program.variables,
  ]) {
    for (const {
      name,
      arguments: [target],
    } of attributes) {
      if (["alias", "ifunc", "weakref"].includes(name) && typeof target === "string")
        roots.add(target);
    }
  }
  for (const text of texts) for (const [word] of text.matchAll(/[\w$.]+/g)) roots.add(word);
  return roots;
}

const graphs = new WeakMap<Program, CallGraph>();

/** The call graph of a snapshot, computed once for each. */
export function callGraph(program: Program): CallGraph {
  let graph = graphs.get(program);
  if (!graph) graphs.set(program, (graph = build(program)));
  return graph;
}

function build(program: Program): CallGraph {
  const symbols = symbolsOf(program);
  const counts = new Map<string, number>();
  const open = rootSymbols(program);
  for (const definition of program.functions) {
    const { callees, addressed } = mentionsOf(definition);
    for (const name of callees) counts.set(name, (counts.get(name) ?? 0) + 1);
    for (const name of addressed) open.add(name);
  }
  for (const { initializer } of program.variables)
    for (const name of symbolsUsedByInitializer(initializer)) open.add(name);
  const callees = (name: string): readonly string[] => {
    const definition = symbols.definition(name);
    return definition ? mentionsOf(definition).callees : [];
  };
  const bottomUp = components(
    program.functions.map((each) => each.name),
    (name) => callees(name).filter((each) => symbols.definition(each)),
  );
  const cycles = new Map<string, readonly string[]>();
  for (const group of bottomUp) {
    if (group.length > 1 || callees(group[0]!).includes(group[0]!))
      for (const name of group) cycles.set(name, group);
  }
  return {
    bottomUp,
    callees,
    callCount: (name) => counts.get(name) ?? 0,
    hasUnknownCallers: (name) => open.has(name) || symbols.function(name)?.linkage !== "static",
    inOneCycle: (a, b) => cycles.has(a) && cycles.get(a) === cycles.get(b),
  };
}

/** Tarjan's strongly connected components, each after all that it leads to. */
function components(
  nodes: readonly string[],
  next: (node: string) => readonly string[],
): string[][] {
  const found: string[][] = [];
  const lowest = new Map<string, number>();
  const open: string[] = [];
  for (const root of nodes) {
    const path: { node: string; position: number; rest: string[] }[] = [];
    const enter = (node: string): void => {
      lowest.set(node, open.length);
      path.push({ node, position: open.push(node) - 1, rest: next(node).toReversed() });
    };
    if (!lowest.has(root)) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const successor = top.rest.at(-1);
      if (successor === undefined) {
        path.pop();
        if (lowest.get(top.node) !== top.position) continue;
        found.push(open.splice(top.position));
        for (const node of found.at(-1)!) lowest.set(node, Infinity);
      } else if (!lowest.has(successor)) enter(successor);
      else lowest.set(top.node, Math.min(lowest.get(top.node)!, lowest.get(top.rest.pop()!)!));
    }
  }
  return found;
}
