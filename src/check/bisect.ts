/** Narrows the failure of a pass to one transform in one function, as debug counters do. */
import type { Func } from "../../ir/function/func.ts";
import { openFunction } from "../../ir/function/snapshot.ts";
import { formatLocation } from "../../ir/core/location.ts";
import type { Program } from "../../ir/core/program.ts";
import type { Statement } from "../../ir/core/statements.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { formatStatement } from "../../ir/text/dump/print/format.ts";
import { printDump } from "../../ir/text/dump/print/index.ts";
import { definePass, type FunctionPass, type Pass, type PassContext } from "../../passes/pass.ts";
import { changedFunctions, diff } from "../manager/diff.ts";
import { PassError } from "../manager/errors.ts";
import { optimize } from "../manager/optimize.ts";
import type { OptimizeOptions, Transform } from "../manager/options.ts";
import { firstFailing, type Failure } from "./failure.ts";

export interface Culprit {
  readonly function: string | undefined;
  /** The first wrong transform of how many, counting from 1. Absent if they cannot be told apart. */
  readonly transform:
    | { readonly number: number; readonly total: number; readonly statement: Statement | undefined }
    | undefined;
  /** What the `-details` dump says of it, such as the rule that was applied. */
  readonly details: readonly string[];
  /** The program without and with it; `after` is absent if it broke the IR. */
  readonly before: Program;
  readonly after: Program | undefined;
}

/** Of the options of a run, those that still make sense for one of its passes alone. */
export function optionsForOnePass(
  options: OptimizeOptions,
  failure: Pick<Failure, "pass" | "properties">,
): OptimizeOptions {
  const { passes, level } = options;
  const listsOs = typeof passes === "string" ? /\bOs\b/.test(passes) : passes?.includes("Os");
  const { plugins, parameters, flags, target, rules } = options;
  const optimizeSize = options.optimizeSize ?? (level === "Os" || listsOs);
  return {
    plugins,
    parameters,
    flags,
    target,
    rules,
    optimizeSize,
    passes: [failure.pass],
    properties: failure.properties,
    history: false,
  };
}

export function bisect(failure: Failure, options: OptimizeOptions = {}): Culprit {
  const { program, name, after } = narrowToFunction(failure);
  const whole = { function: name, transform: undefined, details: [], before: program, after };
  const others = program.functions
    .map((each) => each.name)
    .filter((each) => name !== undefined && each !== name);

  const attempt = (pass: Pass, limit: number) => {
    const transforms: Transform[] = [];
    try {
      const result = optimize(program, {
        ...optionsForOnePass(options, { ...failure, pass }),
        disable: others.length > 0 ? [`${pass.name}=${others.join()}`] : [],
        dumps: [`${pass.name}-details`],
        allow: (transform) => transforms.push(transform) <= limit,
      });
      return { transforms, program: result.program, dump: result.dumps[0]?.text ?? "" };
    } catch (error) {
      if (!(error instanceof PassError)) throw error;
      return { transforms, program: undefined, dump: "" };
    }
  };
  let { pass } = failure;
  let { transforms } = attempt(pass, Infinity);
  if (transforms.length === 0 && "run" in pass)
    ({ transforms } = attempt((pass = stepwise(pass)), Infinity));
  const fails = (limit: number): boolean => {
    const result = attempt(pass, limit).program;
    return failure.error ? !result : !!result && failure.judge(result, program) !== undefined;
  };
  if (transforms.length === 0 || fails(0) || !fails(transforms.length)) return whole;

  const number = firstFailing(transforms.length, fails);
  const [good, bad] = [attempt(pass, number - 1), attempt(pass, number)];
  if (!good.program) return whole;
  const { statement, function: owner = name } = bad.transforms[number - 1]!;
  const details = bad.program ? newLines(good.dump + printDump(bad.program), bad.dump) : [];
  return {
    function: owner,
    transform: { number, total: transforms.length, statement },
    details,
    before: good.program,
    after: bad.program,
  };
}

/** Takes the pass's results function by function, up to the first that makes the program wrong. */
function narrowToFunction({ program, result, pass, error, judge }: Failure): {
  program: Program;
  name: string | undefined;
  after: Program | undefined;
} {
  if (!("run" in pass)) return { program, name: undefined, after: result };
  if (!result) return { program, name: error?.function, after: undefined };
  const names = changedFunctions(program, result);
  const withFirst = (count: number): Program => {
    const taken = new Set(names.slice(0, count));
    const functions = program.functions.map((each) =>
      taken.has(each.name) ? symbolsOf(result).definition(each.name)! : each,
    );
    return { ...program, functions };
  };
  const count = firstFailing(names.length, (each) => judge(withFirst(each), program) !== undefined);
  return { program: withFirst(count - 1), name: names[count - 1], after: withFirst(count) };
}

class Enough extends Error {}

/**
 * For a pass that never asks `allow`: each turn of a loop over `fn.statements ()` that edits the
 * function counts as a transform, and the pass is cut short after the last one that is allowed.
 */
function stepwise(pass: FunctionPass): FunctionPass {
  const run: FunctionPass["run"] = (fn, context) => {
    const statements = fn.statements.bind(fn);
    // Whether a turn edits shows only afterwards, so a rehearsal finds out first.
    const editing = rehearse(pass, fn, context);
    let turn = 0;
    const counted: Func["statements"] = function* () {
      for (const statement of statements()) {
        if (editing.has(turn++) && !context.allow(statement)) throw new Enough();
        yield statement;
      }
    };
    Object.assign(fn, { statements: counted });
    try {
      pass.run(fn, context);
    } catch (error) {
      if (!(error instanceof Enough)) throw error;
    } finally {
      Reflect.deleteProperty(fn, "statements");
    }
  };
  return definePass({ ...pass, run });
}

/** The turns in which the pass edits a copy of the function, or throws. */
function rehearse(pass: FunctionPass, original: Func, context: PassContext): Set<number> {
  const fn = openFunction(original.snapshot!, original.program);
  const statements = fn.statements.bind(fn);
  const editing = new Set<number>();
  let turns = 0;
  const watched: Func["statements"] = function* () {
    for (const statement of statements()) {
      const [turn, edits] = [turns++, fn.edits];
      editing.add(turn);
      yield statement;
      if (fn.edits === edits) editing.delete(turn);
    }
  };
  const quiet = (): void => {};
  const dump = { line: quiet, detail: quiet, stat: quiet, wantsDetails: false };
  try {
    pass.run(Object.assign(fn, { statements: watched }), {
      ...context,
      dump,
      count: quiet,
      optimized: () => quiet,
      missed: () => quiet,
    });
  } catch {
    // The real run throws too, and is reported.
  }
  return editing;
}

/** The lines that `text` has more often than `known`. */
function newLines(known: string, text: string): string[] {
  const counts = new Map<string, number>();
  for (const line of known.split("\n")) counts.set(line, (counts.get(line) ?? 0) + 1);
  return text.split("\n").filter((line) => {
    const left = counts.get(line) ?? 0;
    counts.set(line, left - 1);
    return left <= 0 && line.trim() !== "";
  });
}

const MOST_DETAILS = 10;

/** The whole story, for the user: which pass, what differs, which transform, and the diff. */
export function describeFailure(failure: Failure, culprit: Culprit): string {
  const where = culprit.function === undefined ? "" : ` in function '${culprit.function}'`;
  const lines = failure.error
    ? [failure.problem]
    : [
        `pass '${failure.instance}' changed the program's behaviour${where}`,
        `  ${failure.problem}`,
      ];
  if (culprit.transform) {
    const { number, total, statement } = culprit.transform;
    lines.push(`the first wrong transform is number ${number} of ${total}`);
    if (statement)
      lines.push(
        `  ${statement.location ? `${formatLocation(statement.location)}: ` : ""}${formatStatement(statement)}`,
      );
    for (const line of culprit.details.slice(0, MOST_DETAILS)) lines.push(`  ${line}`);
  }
  if (culprit.after) lines.push(diff(culprit.before, culprit.after).trimEnd());
  return lines.join("\n");
}
