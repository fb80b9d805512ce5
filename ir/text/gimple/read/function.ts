/** A `__GIMPLE` function: its header, its body, and the checks on the whole. */
import { commit, newFunction } from "../../../function/snapshot.ts";
import type { Location } from "../../../core/location.ts";
import {
  defaultSemantics,
  ENTRY,
  type FunctionDefinition,
  type Semantics,
} from "../../../core/program.ts";
import type { Statement } from "../../../core/statements.ts";
import type { Symbols } from "../../../core/symbols.ts";
import { findFault } from "../../../verify/index.ts";
import { withCounts } from "../../counts.ts";
import { flagFor } from "../conventions.ts";
import { intoSsa } from "./into-ssa.ts";
import { BodyReader } from "./body.ts";
import type { WrittenAttribute } from "./attributes.ts";
import { inScope, type Declarator, type GimpleSpecifier } from "./types.ts";
import type { Unit } from "./unit.ts";

/** A function whose body, from the token `start` up to `end`, is still to be read. */
export interface PendingBody {
  readonly name: string;
  readonly location: Location | undefined;
  readonly gimple: GimpleSpecifier;
  readonly declarator: Declarator;
  readonly start: number;
  readonly end: number;
}

export function readFunction(
  unit: Unit,
  pending: PendingBody,
  symbols: Symbols,
): FunctionDefinition {
  const { name, location, gimple, declarator } = pending;
  const semantics = readSemantics(unit, declarator.attributes);
  const header = { ...unit.functions.get(name)!, location, parameters: [], semantics };
  const fn = newFunction(
    gimple.startwith === undefined ? header : { ...header, startwith: gimple.startwith },
    symbols,
  );
  unit.currentFunction = name;
  const body = new BodyReader(unit, fn, pending);
  inScope(unit, () => body.read());

  const fault = findFault(fn);
  if (fault) {
    const tokenOf = (statement?: Statement): number | undefined =>
      statement && body.flow.tokenOf(statement);
    const { message, statement, block, related } = fault;
    const token =
      tokenOf(statement) ?? (block && body.flow.blockTokens.get(block)) ?? declarator.token;
    const second = tokenOf(related?.statement);
    throw unit.tokens.error(
      message,
      token,
      second ? [unit.tokens.note(related!.message, second)] : [],
    );
  }
  intoSsa(fn, body.names);
  const { counts } = body.flow;
  if (gimple.count) counts.set(ENTRY, gimple.count);
  return withCounts(commit(fn), counts);
}

const flags: ReadonlyMap<string, keyof Semantics> = new Map(
  (Object.keys(defaultSemantics) as (keyof Semantics)[]).map((key) => [flagFor(key), key]),
);

type Changes = { -readonly [K in keyof Semantics]?: boolean };

/** GCC's `-f` flags from `optimize` attributes. Those that change no meaning are passed over. */
function readSemantics(unit: Unit, attributes: readonly WrittenAttribute[]): Semantics {
  const changes: Changes = {};
  for (const { word, arguments: values } of attributes) {
    if (word !== "optimize") continue;
    for (const option of values.flatMap((value) => String(value).split(","))) {
      const [, no, flag = ""] = /^(?:-f)?(no-)?(.*)$/s.exec(option.trim())!;
      applyFlag(changes, /^-?Ofast$/.test(flag) ? "fast-math" : flag, !no);
    }
  }
  const semantics = { ...defaultSemantics, ...unit.options.semantics, ...changes };
  return [...flags.values()].every((key) => semantics[key] === defaultSemantics[key])
    ? defaultSemantics
    : semantics;
}

function applyFlag(changes: Changes, flag: string, on: boolean): void {
  if (flag === "strict-overflow") changes.wrapv = changes.wrapvPointer = !on;
  if (flag === "fast-math") {
    Object.assign(changes, { finiteMathOnly: on, mathErrno: !on });
    if (on) changes.roundingMath = changes.signalingNans = false;
    applyFlag(changes, "unsafe-math-optimizations", on);
  }
  if (flag === "unsafe-math-optimizations") {
    Object.assign(changes, {
      associativeMath: on,
      reciprocalMath: on,
      signedZeros: !on,
      trappingMath: !on,
    });
  }
  const key = flags.get(flag);
  if (key) changes[key] = on;
}
