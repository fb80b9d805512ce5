import { isatty } from "node:tty";
import picocolors from "picocolors";
import { formatDiagnostic, type Diagnostic, type Report } from "../../ir/support/diagnostic.ts";
import { toJson, toSarif, type DiagnosticFormat } from "../diagnostics/formats.ts";
import { withSourceLines } from "../diagnostics/source-lines.ts";
import { writeAll } from "../io/files.ts";

export function writeResult(text: string): void {
  writeAll(1, text);
}

export function writeMessage(text: string): void {
  writeAll(2, text.endsWith("\n") ? text : `${text}\n`);
}

/** The formats for programs are one document, so their diagnostics wait for the end. */
let held: { readonly format: DiagnosticFormat; readonly diagnostics: Diagnostic[] } | undefined;

export function startDiagnostics(format: DiagnosticFormat): void {
  if (format !== "text") held ??= { format, diagnostics: [] };
}

export function finishDiagnostics(): void {
  if (!held) return;
  const document = (held.format === "json" ? toJson : toSarif)(held.diagnostics);
  held = undefined;
  writeMessage(JSON.stringify(document, undefined, 2));
}

export const report: Report = (diagnostic) => {
  if (held) return void held.diagnostics.push(diagnostic);
  const shown = diagnostic.option ? withSourceLines(diagnostic) : diagnostic;
  writeMessage(colourDiagnostic(formatDiagnostic(shown)));
};

function colourDiagnostic(text: string): string {
  const paints = { error: colours.red, warning: colours.magenta, note: colours.cyan };
  return text
    .replace(
      /^(?! *\d* \| )(.*?:) (error|warning|note):/gm,
      (_, place: string, kind: keyof typeof paints) =>
        `${colours.bold(place)} ${colours.bold(paints[kind](`${kind}:`))}`,
    )
    .replace(/(?<=^ +\| +)~*\^~*$/gm, (marks) => colours.green(marks));
}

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

/** A word of a command line that is shown to the user, quoted for a shell if need be. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
