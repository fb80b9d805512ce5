/** The commands of `dg-final`. */
import { didYouMean } from "../../ir/support/suggest.ts";
import type { PassDump } from "../manager/options.ts";
import { explainScan } from "./nearest-lines.ts";
import { judge, unsupported, type TestResult } from "./results.ts";
import { unknownTarget, type Target } from "./selectors.ts";
import { countMatches, tclRegExp } from "./tcl-regexp.ts";
import { matchesGlob, tclWords } from "./tcl.ts";
import { ownDumpName, passOf, type TestSetting } from "./test-flags.ts";

const SCAN = /^scan-(tree|ipa|rtl)-dump(?:-dem)?(-times|-not|-bound)?$/;

/** Instances in GCC's loop optimizer, which our levels leave out although we have the passes. */
const LEFT_OUT = new Set(["fre4", "dse4", "dce5", "dce6", "copyprop4"]);

const BOUNDS: Readonly<Record<string, (found: number, bound: number) => boolean>> = {
  "<": (found, bound) => found < bound,
  "<=": (found, bound) => found <= bound,
  ">": (found, bound) => found > bound,
  ">=": (found, bound) => found >= bound,
  "==": (found, bound) => found === bound,
};

/** Nothing if the command is for another target, or checks nothing. It may throw a `SyntaxError`. */
export function runFinal(
  script: string,
  dumps: readonly PassDump[],
  target: Target,
  setting: TestSetting,
): TestResult | undefined {
  const [command = "", ...words] = tclWords(script);
  if (/^(cleanup|keep)-/.test(command)) return undefined;
  const [, kind, variant] = SCAN.exec(command) ?? [];
  if (!kind) return otherCommand(command, words, target);

  const pattern = words.shift();
  const counts = words.splice(0, variant === "-times" ? 1 : variant === "-bound" ? 2 : 0);
  const [suffix, selector] = words;
  const [relation = "", count = ""] = variant === "-times" ? ["==", ...counts] : counts;
  if (pattern === undefined || suffix === undefined)
    throw new SyntaxError(
      `${command} needs a pattern${counts.length > 0 ? ", a count" : ""} and the name of a dump`,
    );
  if (counts.length > 0 && (!Object.hasOwn(BOUNDS, relation) || !/^\d+$/.test(count.trim())))
    throw new SyntaxError(`'${counts.join(" ")}' is not a count`);
  const { applies, xfail, unknown } = target.select(selector);
  if (!applies && !unknown) return undefined;

  const title = [command, suffix, `"${pattern}"`, ...counts].join(" ");
  if (unknown) return unsupported(title, unknownTarget(unknown));
  const name = kind === "rtl" ? ownDumpName(suffix) : suffix;
  const chosen = kind === "rtl" && name !== "stv" ? [] : dumpsCalled(name, dumps);
  if (chosen.length === 0) {
    const pass = passOf(name.replace(/[[*?].*/s, ""));
    if (kind === "rtl" && name !== "stv")
      return unsupported(title, `midend has no RTL pass '${suffix}'`);
    if (pass !== "" && !setting.has(pass))
      return unsupported(title, `midend has no pass '${pass}'`);
    if (LEFT_OUT.has(name) && setting.flags.passes === undefined)
      return unsupported(title, `midend's pipeline has no instance '${name}'`);
  }
  if (chosen.length !== 1)
    return { verdict: "UNRESOLVED", title, detail: whyNoDump(name, chosen, dumps) };

  const text = dumps
    .filter((dump) => dump.suffix === chosen[0])
    .map((dump) => dump.text)
    .join("");
  const expression = tclRegExp(pattern);
  const found = countMatches(expression, text);
  const holds =
    counts.length > 0
      ? BOUNDS[relation]!(found, Number(count))
      : found > 0 === (variant !== "-not");
  const problem = holds ? undefined : explainScan(expression, text, `the dump ${chosen[0]}`, found);
  return judge(title, problem, xfail);
}

/** The dump files that a suffix means. An instance inside `repeat` writes all its rounds to one. */
export function dumpsCalled(glob: string, dumps: readonly PassDump[]): string[] {
  const called = (name: (dump: PassDump) => string): string[] => [
    ...new Set(dumps.filter((dump) => matchesGlob(glob, name(dump))).map(({ suffix }) => suffix)),
  ];
  const exact = called(({ suffix }) => suffix.replace(/^\d+t\./, ""));
  if (exact.length > 0) return exact;
  return called(({ instance, suffix }) =>
    /\d$/.test(instance) || suffix.endsWith(".dot") ? "" : `${instance}1`,
  );
}

function whyNoDump(name: string, chosen: readonly string[], dumps: readonly PassDump[]): string {
  if (chosen.length > 1) return `'${name}' matches several dumps: ${chosen.join(", ")}`;
  const written = [...new Set(dumps.map(({ instance }) => instance))];
  if (written.length === 0)
    return `there is no dump '${name}'; it takes -fdump-tree-${name}, and a pipeline that runs the pass`;
  return `there is no dump '${name}'; there are ${written.join(", ")}`;
}

function otherCommand(
  command: string,
  words: readonly string[],
  target: Target,
): TestResult | undefined {
  const selector = words.find((word, i) => i > 0 && /^\s*(target|xfail)\s/.test(word));
  const { applies, unknown } = target.select(selector);
  if (!applies && !unknown) return undefined;
  const title = [command, ...words.filter((word) => word !== selector)].join(" ");
  if (/assembler|scan-(not-)?(hidden|weak)|symbol|object-size|function-bodies/.test(command))
    return unsupported(title, "midend writes no assembly");
  const likely = didYouMean(command, [
    "scan-tree-dump",
    "scan-tree-dump-not",
    "scan-tree-dump-times",
  ]);
  if (command.startsWith("scan-tre") && likely)
    throw new SyntaxError(`there is no command '${command}'${likely}`);
  return unsupported(title, `midend has no command '${command}'`);
}
