/** `-fcompare-debug`: debug binds must make no difference to the code that a pipeline makes. */
import { countStatements, type FunctionDefinition, type Program } from "../../ir/core/program.ts";
import { withoutDebugBinds } from "../../ir/text/dump/print/stable.ts";
import { load, type LoadOptions } from "../io/load.ts";
import { CheckError } from "../manager/errors.ts";
import { optimize } from "../manager/optimize.ts";
import type { OptimizeOptions } from "../manager/options.ts";
import { diffSymbols, shortened, StablePrinter } from "../manager/stable-diff.ts";

export interface DebugDifference {
  /** The instance from which on the code differs; nothing if the two inputs do. */
  readonly pass: string | undefined;
  /** Ready to show: the pass, and a diff. */
  readonly message: string;
}

/** Optimizes a program with its debug binds, and as `plain`: by default, with them stripped. */
export function compareDebug(
  program: Program,
  options: OptimizeOptions = {},
  plain: Program = stripDebug(program),
): DebugDifference | undefined {
  const [without, withBinds] = [plain, program].map((input) =>
    optimize(input, { ...options, ...UNOBSERVED }),
  );
  if (difference(without!.program, withBinds!.program).length === 0) return undefined;

  // A difference that a later pass evens out is not the one to blame, so search from the end.
  const [left, right] = [without!.steps, withBinds!.steps];
  let index = Math.min(left.length, right.length);
  let [pass, lines] = [left.at(-1)?.name, difference(without!.program, withBinds!.program)];
  while (--index >= -1) {
    const [a, b] = [left[index], right[index]];
    if (a && !a.changed && !b!.changed) continue;
    const earlier = difference(a?.program ?? plain, b?.program ?? program);
    if (earlier.length === 0) break;
    [pass, lines] = [a?.name, earlier];
  }
  const cause =
    pass === undefined
      ? "the input itself differs with debug binds"
      : `pass '${pass}' makes other code with debug binds`;
  return {
    pass,
    message: `-fcompare-debug failure: ${cause} (+) than without (-)\n${shortened(lines)}`,
  };
}

/** The flag. `input` was read from `files`; C is read once more, with `-g` toggled. */
export function requireSameWithDebug(
  input: Program,
  files: readonly string[],
  loading: LoadOptions,
  options: OptimizeOptions,
): void {
  const { flags = [] } = loading;
  const isC = files.some((file) => /\.[ci]$/.test(file)) && !files.includes("-");
  const hasFlag = /^-g(?!(gdb)?[01]$)/.test(flags.findLast((flag) => flag.startsWith("-g")) ?? "");
  const other = isC
    ? load(files, { ...loading, flags: [...flags, hasFlag ? "-g0" : "-g2"], report: undefined })
    : input;
  const [withBinds, plain] = hasFlag ? [input, other] : [other, input];
  if (!isC && !hasDebugBinds(input)) {
    return options.report?.({
      severity: "note",
      message: "-fcompare-debug: the input has no debug binds, so there is nothing to compare",
    });
  }
  const found = compareDebug(withBinds, options, stripDebug(plain));
  if (found) throw new CheckError(found.message);
}

export function hasDebugBinds({ functions }: Program): boolean {
  return functions.some((each) => countStatements(each, ({ kind }) => kind === "debug") > 0);
}

function stripDebug(program: Program): Program {
  return { ...program, functions: program.functions.map(withoutDebugBinds) };
}

/** These runs write no dumps and repeat no messages. */
const UNOBSERVED: OptimizeOptions = {
  history: true,
  dumps: undefined,
  onDump: undefined,
  onRemark: undefined,
  onStart: undefined,
  onStep: undefined,
  trace: undefined,
  why: undefined,
  report: undefined,
};

const stripped = new WeakMap<FunctionDefinition, string>();

/** Each form is named afresh, so that its history counts for nothing. */
function difference(a: Program, b: Program): string[] {
  const [before, after] = [a, b].map((program) => {
    const texts = new StablePrinter().symbols({ ...program, functions: [] });
    for (const definition of program.functions) {
      if (!stripped.has(definition))
        stripped.set(definition, new StablePrinter().function(withoutDebugBinds(definition)));
      texts.set(definition.name, stripped.get(definition)!);
    }
    return texts;
  });
  return diffSymbols(before!, after!);
}
