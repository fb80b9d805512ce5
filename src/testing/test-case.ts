/** Reads a test's directives into what is to be done and expected. */
import { dirname, join } from "node:path";
import { didYouMean } from "../../ir/support/suggest.ts";
import { directiveError, type Directive } from "./directives.ts";
import { Target, unknownIn, unknownTarget, type Selection } from "./selectors.ts";
import { tclRegExp } from "./tcl-regexp.ts";
import { tclWords } from "./tcl.ts";

const ACTIONS = ["preprocess", "compile", "assemble", "link", "run"] as const;
export type Action = (typeof ACTIONS)[number];

export interface ExpectedMessage {
  readonly kind: "error" | "warning" | "message" | "note" | "bogus" | "optimized" | "missed";
  /** 0 for any. */
  readonly line: number;
  readonly column: number | undefined;
  readonly pattern: RegExp;
  readonly comment: string;
  readonly xfail: boolean;
  /** An effective target that we do not know, so that the message may come or not. */
  readonly unknown: string | undefined;
}

export interface TestCase {
  action: Action | undefined;
  /** Why it is not run at all. */
  skip: string | undefined;
  options: string[];
  readonly additionalOptions: string[];
  readonly sources: string[];
  readonly messages: ExpectedMessage[];
  /** Each `dg-regexp`. */
  readonly wholeMessages: string[];
  readonly pruned: RegExp[];
  readonly finals: Directive[];
  /** Why we cannot act on a directive, by its name. */
  readonly unchecked: Map<string, string>;
  /** The pattern of all `dg-output`s together. */
  output: string | undefined;
  shouldFail: boolean;
  /** `action` is from `dg-do`, which as in DejaGnu can only expect a `run` to fail. */
  readonly xfail: { compile: boolean; action: boolean; run: boolean; output: boolean };
}

/** `dg-require-NAME` holds, save for these. */
const LACKING = /^(dll|profiling|fork|linker-plugin)$/;

/** These concern the harness, or tools that play no part here. */
const IGNORED =
  /^dg-(ice|timeout(-factor)?|additional-files|keep-saved-temps|suppress-ld-options|lto-.*|extra-ld-options|set-(target|compiler)-env-var|final-(generate|use.*)|allow-blank-lines-in-output|end-multiline-output|enable-nn-line-numbers|line)$/;

/** Selectors look at the flags from outside the test too: its suite's, and those of the run. */
export function readTestCase(
  file: string,
  directives: readonly Directive[],
  suiteFlags: readonly string[],
  runFlags: readonly string[],
): { test: TestCase; target: Target } {
  const test: TestCase = {
    action: undefined,
    skip: undefined,
    options: [],
    additionalOptions: [],
    sources: [file],
    messages: [],
    wholeMessages: [],
    pruned: [],
    finals: [],
    unchecked: new Map(),
    output: undefined,
    shouldFail: false,
    xfail: { compile: false, action: false, run: false, output: false },
  };
  const namedLines = new Map(
    directives.filter(({ name }) => name === "dg-line").map(({ words, line }) => [words[0], line]),
  );

  const target = new Target(runFlags, () => [
    ...suiteFlags,
    ...test.options,
    ...test.additionalOptions,
    ...runFlags,
  ]);
  /** What the directive at hand depends on, and we do not know. It is then not obeyed. */
  let unknown: string | undefined;
  const select = (selector: string | undefined): Selection => {
    const selection = target.select(selector);
    unknown ??= selection.unknown;
    return selection;
  };

  /** The arguments of `dg-skip-if`: a comment, targets, and flags that must and must not be on. */
  const holds = ([
    ,
    targets = "*-*-*",
    wanted = "*",
    unwanted = "",
  ]: readonly string[]): boolean => {
    const answer = target.answer(targets);
    const anyOf = (lists: string): boolean => target.hasOptions(tclWords(lists));
    if ((wanted.trim() && !anyOf(wanted)) || anyOf(unwanted)) return false;
    unknown ??= unknownIn(answer);
    return answer === true;
  };

  const obey = (directive: Directive): void => {
    const { name, words } = directive;
    const [first = "", second] = words;
    const applies = (): boolean => select(second).applies;
    switch (name) {
      case "dg-do": {
        const action = ACTIONS.find((each) => each === first);
        if (!action)
          throw new SyntaxError(`there is no action '${first}'${didYouMean(first, ACTIONS)}`);
        const selection = select(second);
        // Of several, the last that applies counts.
        if (selection.applies) {
          if (test.skip?.startsWith(OTHER_TARGET)) test.skip = undefined;
          test.action = action;
          test.xfail.action = selection.xfail;
        } else if (!test.action) {
          test.skip ??= unknown
            ? `${OTHER_TARGET}, or may be: ${unknownTarget(unknown)}`
            : OTHER_TARGET;
        }
        return;
      }
      case "dg-options":
        if (applies()) test.options = tclWords(first);
        return;
      case "dg-additional-options":
        if (applies()) test.additionalOptions.push(...tclWords(first));
        return;
      case "dg-add-options":
        // On this target the other features, such as `ieee` and `tls`, need no flag.
        if (words.includes("bind_pic_locally")) test.additionalOptions.push("-fPIE");
        return;
      case "dg-additional-sources":
        if (applies())
          test.sources.push(...tclWords(first).map((each) => join(dirname(file), each)));
        return;
      case "dg-require-effective-target": {
        if (!applies() || target.matches(first)) return;
        test.skip = `it needs the effective target '${first}'`;
        if (unknownIn(target.answer(first))) test.skip += ", which midend does not know";
        return;
      }
      case "dg-skip-if":
        if (holds(words)) test.skip = `dg-skip-if${first && `: ${first}`}`;
        return;
      case "dg-xfail-if":
        test.xfail.compile ||= holds(words);
        return;
      case "dg-xfail-run-if":
        test.xfail.run ||= holds(words);
        return;
      case "dg-shouldfail":
        test.shouldFail ||= holds(words);
        return;
      case "dg-excess-errors": {
        const selection = select(second);
        test.xfail.compile ||= second?.includes("xfail") ? selection.xfail : selection.applies;
        return;
      }
      case "dg-output":
        if (applies()) test.output = (test.output ?? "") + first;
        test.xfail.output ||= select(second).xfail;
        return;
      case "dg-prune-output":
        test.pruned.push(tclRegExp(first));
        return;
      case "dg-regexp":
        test.wholeMessages.push(first);
        return;
      case "dg-error":
      case "dg-warning":
      case "dg-message":
      case "dg-note":
      case "dg-bogus":
      case "dg-optimized":
      case "dg-missed": {
        const selection = select(words[2]);
        const [prefix, column] = /^(?:(\d+):|-:)?/.exec(first)!;
        if (!selection.applies && !unknown) return;
        test.messages.push({
          kind: name.slice("dg-".length) as ExpectedMessage["kind"],
          line: lineMeant(words[3]?.trim() ?? ".", directive.line, namedLines),
          column: column === undefined ? undefined : Number(column),
          pattern: tclRegExp(prefix ? first.slice(prefix.length).trimStart() : first),
          comment: second ?? "",
          xfail: selection.xfail,
          unknown,
        });
        unknown = undefined;
        return;
      }
      case "dg-final":
        test.finals.push(directive);
        return;
      default:
        if (name.startsWith("dg-require-")) {
          const feature = name.slice("dg-require-".length);
          if (LACKING.test(feature)) test.skip = `it needs '${feature}'`;
        } else if (!IGNORED.test(name)) test.unchecked.set(name, "midend has no such directive");
    }
  };

  for (const directive of directives) {
    try {
      unknown = undefined;
      obey(directive);
      if (unknown)
        test.unchecked.set(`${directive.name}, line ${directive.line}`, unknownTarget(unknown));
    } catch (error) {
      throw directiveError(directive, error);
    }
  }
  return { test, target };
}

const OTHER_TARGET = "its dg-do is for another target";

/** `.`, `.-1`, `.+2`, a number, or a name that `dg-line` gave. */
function lineMeant(
  spec: string,
  here: number,
  named: ReadonlyMap<string | undefined, number>,
): number {
  if (/^\.([-+]\d+)?$/.test(spec)) return here + Number(spec.slice(1));
  const line = /^\d*$/.test(spec) ? Number(spec) : named.get(spec);
  if (line === undefined) throw new SyntaxError(`no dg-line defines '${spec}'`);
  return line;
}
