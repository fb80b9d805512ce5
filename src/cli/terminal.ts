import { isatty } from "node:tty";
import picocolors from "picocolors";
import { formatDiagnostic, type Report } from "../../ir/diagnostic.ts";
import { writeAll } from "../files.ts";

export function writeResult(text: string): void {
  writeAll(1, text);
}

export function writeMessage(text: string): void {
  writeAll(2, text.endsWith("\n") ? text : `${text}\n`);
}

export const report: Report = (diagnostic) => writeMessage(formatDiagnostic(diagnostic));

/** For standard error: on a terminal, or with `FORCE_COLOR`, and never with `NO_COLOR`. */
export const colours: ReturnType<typeof picocolors.createColors> = picocolors.createColors(
  !process.env.NO_COLOR && (isatty(2) || !["", "0", undefined].includes(process.env.FORCE_COLOR)),
);

export function colourDiff(text: string): string {
  return text.replace(/^[-+@].*/gm, (line) => {
    if (/^(---|\+\+\+) /.test(line)) return colours.bold(line);
    return line[0] === "@"
      ? colours.cyan(line)
      : line[0] === "+"
        ? colours.green(line)
        : colours.red(line);
  });
}
