/** What differs between two forms of a program. */
import type { BlockData, BlockId, FunctionDefinition, Program } from "../../ir/core/program.ts";
import type { Statement } from "../../ir/core/statements.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";

/** What a pass may find out about a function, and that says nothing of its callers. */
const FOUND_ATTRIBUTES = new Set(["const", "pure", "looping", "nothrow"]);

/** The functions and variables of `before` that are gone, or may behave otherwise. */
export function changedSymbols(before: Program, after: Program): Set<string> {
  const symbols = symbolsOf(after);
  const functions = before.functions.filter(
    (each) => !runsAlike(each, symbols.definition(each.name)),
  );
  const variables = before.variables.filter((each) => each !== symbols.variable(each.name));
  return new Set([...functions, ...variables].map(({ name }) => name));
}

/** Whether a whole-program pass has done more than to drop symbols and note facts about them. */
export function reshapes(before: Program, after: Program): boolean {
  const symbols = symbolsOf(after);
  return [...changedSymbols(before, after)].some(
    (name) => symbols.definition(name) ?? symbols.variable(name),
  );
}

function runsAlike(old: FunctionDefinition, now: FunctionDefinition | undefined): boolean {
  if (!now || old === now) return !!now;
  const promises = ({ attributes }: FunctionDefinition): string =>
    JSON.stringify(attributes.filter(({ name }) => !FOUND_ATTRIBUTES.has(name)));
  return (
    old.type === now.type &&
    old.linkage === now.linkage &&
    old.semantics === now.semantics &&
    old.parameters.every((each, i) => each === now.parameters[i]) &&
    promises(old) === promises(now) &&
    old.blocks.length === now.blocks.length &&
    changedBlocks(old, now).length === 0
  );
}

/** The blocks of `old` that are gone, or have other statements or edges. */
export function changedBlocks(old: FunctionDefinition, now: FunctionDefinition): BlockId[] {
  const blocks = new Map(now.blocks.map((block) => [block.id, block]));
  return old.blocks.filter((block) => !sameBlock(block, blocks.get(block.id))).map(({ id }) => id);
}

function sameBlock(a: BlockData, b: BlockData | undefined): boolean {
  if (!b || a === b) return !!b;
  const same = (x: readonly Statement[], y: readonly Statement[]): boolean =>
    x.length === y.length && x.every((each, i) => each === y[i]);
  const edges = ({ successors, predecessors, phis }: BlockData): string =>
    [
      phis.length > 0 ? predecessors : [],
      ...successors.map(({ to, kind, cases }) => [
        to,
        kind,
        cases?.map(({ low, high }) => [low, high]),
      ]),
    ].join(";");
  return same(a.phis, b.phis) && same(a.statements, b.statements) && edges(a) === edges(b);
}
