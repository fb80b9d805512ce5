/**
 * Behaviour that C leaves to the compiler, and that a right pass may therefore change.
 *
 * Before a difference is blamed on a pass, the program that it was given runs again with other
 * answers from `__builtin_constant_p` and `__builtin_object_size`, and with its objects elsewhere.
 * If that alone changes the behaviour, the difference proves nothing.
 */
import { cTypes } from "../../ir/core/layout.ts";
import { make } from "../../ir/core/make.ts";
import { forEachUse } from "../../ir/core/operands.ts";
import { addressOf, memory } from "../../ir/core/places.ts";
import { ENTRY, type FunctionDefinition, type Program } from "../../ir/core/program.ts";
import { calleeName, type Call, type Statement } from "../../ir/core/statements.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { arrayOf, isIntegerLike, pointerTo } from "../../ir/core/types.ts";
import { int, local, type SsaName } from "../../ir/core/values.ts";
import { constantsOf } from "./constants.ts";
import type { Difference } from "./contrast.ts";
import { withStatements } from "./instrument.ts";

type Query = Call & { readonly lhs: SsaName };

const MOST_ALONE = 12;
const MOST_SIZES = 12;
const HEAP_SHIFT = 4144;

/**
 * What the behaviour of `since` depends on, if that explains why `program` differs from it.
 * `differs` runs a variant of `since`, with the heap moved by so many bytes.
 */
export function excuseFor(
  difference: Difference,
  since: Program,
  program: Program,
  reached: (name: string) => boolean,
  differs: (variant: Program, heapShift: number) => Difference | undefined,
): string | undefined {
  // A wrong size makes a fortified call abort, which explains only another abort.
  const explains = (variant: Program, heapShift: number): boolean => {
    const own = differs(variant, heapShift);
    return !!own && (!own.isCrash || difference.isCrash);
  };
  const functions = since.functions.filter(({ name }) => reached(name));
  const queries = functions.flatMap(queriesIn);
  const settled = functions.flatMap((each) => settledQueries(each, since, program));
  const choices =
    settled.length === 0
      ? []
      : [settled, queries, ...settled.slice(0, MOST_ALONE).map((each) => [each])];
  const { integers } = constantsOf(functions);
  const sizes = [1n << 30n, 1n, 0n, ...integers.filter((each) => each > 1n).slice(0, MOST_SIZES)];
  for (const chosen of choices) {
    const asksSize = chosen.some((each) => calleeName(each)!.endsWith("size"));
    for (const size of asksSize ? sizes : [0n])
      if (explains(withAnswers(since, new Set(chosen), size), 0)) return calleeName(chosen[0]!);
  }
  return !difference.isCrash && explains(withLargerFrames(since), HEAP_SHIFT)
    ? "where its objects lie"
    : undefined;
}

function isQuery(statement: Statement): statement is Query {
  return (
    statement.kind === "call" &&
    statement.lhs?.kind === "ssa" &&
    /^__builtin_(constant_p|(dynamic_)?object_size)$/.test(calleeName(statement) ?? "")
  );
}

function queriesIn({ blocks }: FunctionDefinition): Query[] {
  return blocks.flatMap(({ statements }) => statements.filter(isQuery));
}

/** Those that the pass may have answered: they are gone or less used, or were copied elsewhere. */
function settledQueries(definition: FunctionDefinition, since: Program, program: Program): Query[] {
  const queries = queriesIn(definition);
  const now = symbolsOf(program).definition(definition.name);
  if (queries.length === 0 || !now) return queries;
  const callsOf = (each: Program): number =>
    each.functions
      .flatMap(({ blocks }) => blocks.flatMap(({ statements }) => statements))
      .filter((statement) => statement.kind === "call" && calleeName(statement) === definition.name)
      .length;
  if (callsOf(program) < callsOf(since)) return queries;
  const left = new Set(queriesIn(now).map(({ lhs }) => lhs.version));
  return queries.filter(
    ({ lhs }) => !left.has(lhs.version) || useCount(now, lhs) < useCount(definition, lhs),
  );
}

function useCount({ blocks }: FunctionDefinition, { version }: SsaName): number {
  let count = 0;
  for (const { phis, statements } of blocks)
    for (const each of [...phis, ...statements])
      if (each.kind !== "debug")
        forEachUse(each, (name) => void (name.version === version && count++));
  return count;
}

function withAnswers(program: Program, chosen: ReadonlySet<Statement>, size: bigint): Program {
  const functions = program.functions.map((definition) =>
    withStatements(definition, ({ statements }) =>
      statements.map((each) =>
        chosen.has(each) && isQuery(each) && isIntegerLike(each.lhs.type)
          ? make.copy(each.lhs, int(each.lhs.type, calleeName(each)!.endsWith("size") ? size : 1n))
          : each,
      ),
    ),
  );
  return { ...program, functions };
}

/** Each function starts by writing to a new local, which moves its other ones and its callees'. */
function withLargerFrames(program: Program): Program {
  const { layout } = program;
  const byte = cTypes(layout).unsignedChar;
  const functions = program.functions.map((definition) => {
    const filler = addressOf(local("filler", arrayOf(byte, 40)), layout);
    const store = make.store(memory(byte, filler, 0, pointerTo(byte, layout)), int(byte, 0));
    return withStatements(definition, ({ predecessors, statements }) =>
      predecessors.includes(ENTRY) ? [store, ...statements] : statements,
    );
  });
  return { ...program, functions };
}
