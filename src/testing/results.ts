/** What a test comes to, in DejaGnu's terms. */

export type Verdict = "PASS" | "FAIL" | "XFAIL" | "XPASS" | "UNRESOLVED" | "UNSUPPORTED";

export interface TestResult {
  readonly verdict: Verdict;
  /** What follows the file's name in a `.sum` line. */
  readonly title: string;
  /** Why it did not pass. */
  readonly detail?: string | undefined;
}

export function isFailure({ verdict }: TestResult): boolean {
  return verdict === "FAIL" || verdict === "XPASS" || verdict === "UNRESOLVED";
}

/** The result of a check that found `problem`, or none. */
export function judge(title: string, problem: string | undefined, xfail = false): TestResult {
  if (problem !== undefined) return { verdict: xfail ? "XFAIL" : "FAIL", title, detail: problem };
  return { verdict: xfail ? "XPASS" : "PASS", title };
}

/** The reason is part of the title, since a `.sum` line is all that most readers see. */
export function unsupported(title: string, reason: string): TestResult {
  return { verdict: "UNSUPPORTED", title: `${title}${title && " "}(${reason})` };
}

export function sumLine(file: string, { verdict, title }: TestResult): string {
  return `${verdict}: ${file} ${title}`.replaceAll("\n", "\\n").replace(/[\0-\x08\x0b-\x1f]/g, "?");
}

const TOTALS: Readonly<Record<Verdict, string>> = {
  PASS: "expected passes\t\t",
  FAIL: "unexpected failures\t",
  XPASS: "unexpected successes\t",
  XFAIL: "expected failures\t\t",
  UNRESOLVED: "unresolved testcases\t",
  UNSUPPORTED: "unsupported tests\t\t",
};

/** The end of a `.sum` file. */
export function summary(results: readonly TestResult[]): string {
  const lines = Object.entries(TOTALS).flatMap(([verdict, label]) => {
    const count = results.filter((result) => result.verdict === verdict).length;
    return count > 0 || verdict === "PASS" ? `# of ${label}${count}\n` : [];
  });
  return `\n\t\t=== midend Summary ===\n\n${lines.join("")}`;
}
