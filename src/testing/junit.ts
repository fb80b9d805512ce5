import junit, { type Builder } from "junit-report-builder";
import type { FileResults } from "./pool.ts";
import { isFailure } from "./results.ts";

/** A suite for each file, and a case for each line of the summary. */
export function junitReport(files: readonly FileResults[]): string {
  // Its types describe a default export, where Node gives the CommonJS module itself.
  const report = (junit as unknown as Builder).newBuilder();
  for (const { file, results, seconds } of files) {
    const suite = report
      .testSuite()
      .name(inXml(file))
      .time(Number(seconds.toFixed(3)));
    for (const result of results) {
      const { verdict, title, detail = "" } = result;
      const each = suite.testCase().className(inXml(file)).name(inXml(title.trim()));
      const message = inXml(detail.split("\n")[0] || verdict);
      if (verdict === "UNRESOLVED") each.error(message, verdict, inXml(detail));
      else if (isFailure(result)) each.failure(message, verdict).stacktrace(inXml(detail));
      else if (verdict === "UNSUPPORTED") each.skipped();
    }
  }
  return `${report.build()}\n`;
}

/** XML cannot hold most control characters, not even escaped. */
function inXml(text: string): string {
  return text.replace(/[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/gu, "?");
}
