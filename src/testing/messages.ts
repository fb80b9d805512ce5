/** Holds the compiler's messages to `dg-warning`, `dg-error`, `dg-bogus` and their kin. */
import { judge, unsupported, type TestResult } from "./results.ts";
import { unknownTarget } from "./selectors.ts";
import { tclRegExp } from "./tcl-regexp.ts";
import type { ExpectedMessage, TestCase } from "./test-case.ts";

interface Message {
  readonly line: number;
  readonly column: number;
  readonly kind: string;
  /** From the kind on: `warning: …`. */
  readonly text: string;
  readonly whole: string;
}

const MESSAGE =
  /^(?=\S).*?(?::(\d+))?(?::(\d+))?: ((?:fatal )?(error|warning|note|optimized|missed): .*)$/gm;

/** Messages are matched as text, as DejaGnu does, so a test sees what a user would. */
function parseMessages(output: string): Message[] {
  const plain = output.replaceAll(": note: further error: ", ": error: ");
  return [...plain.matchAll(MESSAGE)].map(([whole, line = "0", column = "0", text, kind]) => ({
    line: Number(line),
    column: Number(column),
    kind: kind!,
    text: text!,
    whole,
  }));
}

/** In the words of a `.sum` file. */
const TITLES = {
  error: "errors",
  warning: "warnings",
  message: "warnings",
  note: "warnings",
  bogus: "bogus messages",
  optimized: "warnings",
  missed: "warnings",
} as const;

/**
 * A result for each expected message, and the messages that nothing accounts for. `frontEnd`
 * gives what GCC says of the source before any pass runs, which it is not our part to say.
 */
export function checkMessages(
  test: TestCase,
  output: string,
  frontEnd: () => string,
): { results: TestResult[]; excess: string[] } {
  const results: TestResult[] = [];
  for (const pattern of test.wholeMessages) {
    const rest = output.replace(tclRegExp(pattern), "");
    results.push(
      judge(`dg-regexp "${pattern}"`, rest === output ? "no message matches" : undefined),
    );
    output = rest;
  }

  let left = parseMessages(output);
  let fromFrontEnd: Message[] | undefined;
  for (const expected of test.messages) {
    const { kind, line, comment, xfail } = expected;
    const title = `${comment}${comment && " "}(test for ${TITLES[kind]}, line ${line})`;
    const matches = (message: Message): boolean => isMeant(expected, message);
    const found = left.filter(matches);
    left = left.filter((message) => !matches(message));
    if (expected.unknown) results.push(unsupported(title, unknownTarget(expected.unknown)));
    else if (kind === "bogus") results.push(judge(title, found[0]?.whole, xfail));
    else if (found.length > 0) results.push(judge(title, undefined, xfail));
    else if ((fromFrontEnd ??= parseMessages(frontEnd())).some(matches))
      results.push(unsupported(title, "a message of GCC's front end"));
    else {
      const there = left.filter((message) => message.line === line).map(({ whole }) => whole);
      const problem = there.length > 0 ? ["no message matches; that line has", ...there] : [];
      results.push(judge(title, problem.join("\n") || "that line has no message", xfail));
    }
  }

  // As in GCC, a test that asks for one note must account for them all.
  const counted = ["error", "warning"];
  if (test.messages.some(({ kind }) => kind === "note")) counted.push("note");
  const excess = left
    .filter(({ kind, line }) => counted.includes(kind) && (kind !== "note" || line > 0))
    .filter(({ whole }) => !test.pruned.some((pattern) => whole.search(pattern) >= 0));
  return { results, excess: excess.map(({ whole }) => whole) };
}

function isMeant({ kind, line, column, pattern }: ExpectedMessage, message: Message): boolean {
  if (line !== 0 && line !== message.line) return false;
  if (column !== undefined && column !== message.column) return false;
  if (kind === "message" || kind === "bogus") return message.text.search(pattern) >= 0;
  const afterKind = message.text.slice(message.text.indexOf(":") + 1);
  return kind === message.kind && afterKind.search(pattern) >= 0;
}
