/**
 * Holds what the analyses claim of a program against a real run: every "no alias" of `aliasing`,
 * and every range of `ranges`. The run has `trackAliasing` on, so it ends where the program breaks
 * a promise, and a contradiction before that is the fault of an analysis.
 */
import { aliasing, type Aliasing } from "../../ir/analysis/alias/index.ts";
import { ranges, type Ranges } from "../../ir/analysis/ranges/index.ts";
import type { FunctionDefinition, Program } from "../../ir/core/program.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import type { Func } from "../../ir/function/func.ts";
import { openFunction } from "../../ir/function/snapshot.ts";
import { Machine, type Outcome, type RunOptions } from "../run/index.ts";
import { AliasClaims } from "./alias-claims.ts";
import { RangeClaims } from "./range-claims.ts";
import { Verdicts, type Analysed, type Contradiction } from "./verdicts.ts";

export type { Contradiction };

export interface ClaimOptions extends RunOptions {
  /** Stand in for the analyses, as a test does to plant a wrong claim. */
  readonly aliasing?: ((fn: Func) => Aliasing) | undefined;
  readonly ranges?: ((fn: Func) => Ranges) | undefined;
}

export interface ClaimsResult {
  /** One for each claim that failed, however often. */
  readonly contradictions: readonly Contradiction[];
  /** How often an answer of each analysis was held against the run. */
  readonly held: Readonly<Record<Contradiction["kind"], number>>;
  /** Claims were tested only as far as the run came. */
  readonly outcome: Outcome;
}

/** A step takes a few microseconds here. */
const MOST_STEPS = 5_000_000;

export function checkClaims(program: Program, options: ClaimOptions = {}): ClaimsResult {
  const known = new Map<FunctionDefinition, Analysed>();
  const analysed = (definition: FunctionDefinition): Analysed => {
    let found = known.get(definition);
    if (!found) {
      const fn = openFunction(definition, symbolsOf(program));
      const alias = (options.aliasing ?? aliasing)(fn);
      known.set(definition, (found = { fn, alias, ranges: (options.ranges ?? ranges)(fn) }));
    }
    return found;
  };
  const verdicts = new Verdicts();
  const aliasClaims = new AliasClaims(verdicts);
  const rangeClaims = new RangeClaims(verdicts);
  const machine = new Machine(
    program,
    { maxSteps: MOST_STEPS, trackAliasing: true, trackUninitialized: true, ...options },
    {
      at(point, definition, frame, address, valueOf) {
        const subject = analysed(definition);
        aliasClaims.at(point, subject, frame, address);
        if (point.kind === "statement" || point.kind === "edge")
          rangeClaims.at(point, subject, valueOf);
      },
      libraryAccess: (...access) => aliasClaims.libraryAccess(...access),
      created: (address, size) => aliasClaims.forget(address, size),
    },
  );
  try {
    const { outcome } = machine.runMain(options.args, options.entry);
    return { contradictions: verdicts.contradictions, held: verdicts.held, outcome };
  } finally {
    machine.dispose();
  }
}
