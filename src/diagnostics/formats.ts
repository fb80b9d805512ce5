/** Diagnostics for programs to read: GCC's JSON, and SARIF 2.1.0. */
import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import {
  inliningChain,
  optionLabel,
  type Diagnostic,
  type Note,
} from "../../ir/support/diagnostic.ts";
import { displayColumn } from "../../ir/support/columns.ts";
import { withSourceLine } from "./source-lines.ts";

export type DiagnosticFormat = "text" | "json" | "sarif";

export function isDiagnosticFormat(name: string): name is DiagnosticFormat {
  return name === "text" || name === "json" || name === "sarif";
}

export function toJson(diagnostics: readonly Diagnostic[]): object[] {
  return diagnostics.map((diagnostic) => ({
    ...jsonEntry(diagnostic.severity, diagnostic),
    option: optionLabel(diagnostic),
    function: diagnostic.function,
    pass: diagnostic.pass,
    inlined: inliningChain(diagnostic).map(({ callee, caller, at }) => ({
      callee,
      caller,
      at: jsonLocation({ message: "", location: at })!.caret,
    })),
    children: (diagnostic.notes ?? []).map((note) => jsonEntry("note", note)),
    "column-origin": 1,
  }));
}

function jsonEntry(kind: string, note: Note): object {
  const location = jsonLocation(note);
  return { kind, message: note.message, locations: location ? [location] : [] };
}

/** `column` is that of the text format. Where bytes count otherwise, both are given, as by GCC. */
function jsonLocation(note: Note): { caret: object; start?: object; finish?: object } | undefined {
  const { location, sourceLine = "" } = withSourceLine(note);
  if (!location) return undefined;
  const { file, line, range } = location;
  const point = (index: number): object => {
    const column = displayColumn(sourceLine, index);
    const before = sourceLine.slice(0, Math.max(index - 1, 0));
    const byte = index + Buffer.byteLength(before) - before.length;
    const units = byte !== column && { "display-column": column, "byte-column": byte };
    return { file, line, column, ...units };
  };
  const [start, finish] = range?.map(point) ?? [];
  return { caret: point(location.column), start, finish };
}

export function toSarif(diagnostics: readonly Diagnostic[]): object {
  const options = new Set(diagnostics.flatMap(({ option }) => option ?? []));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "midend", rules: [...options].map((id) => ({ id })) } },
        invocations: [
          { executionSuccessful: diagnostics.every(({ severity }) => severity !== "error") },
        ],
        columnKind: "unicodeCodePoints",
        results: diagnostics.map(sarifResult),
      },
    ],
  };
}

function sarifResult(diagnostic: Diagnostic): object {
  const { location, function: name, pass } = diagnostic;
  const calls = inliningChain(diagnostic).map(({ callee, caller, at }) => ({
    message: `'${callee}' is inlined into '${caller}' here`,
    location: at,
  }));
  const logicalLocations = name === undefined ? undefined : [{ name, kind: "function" }];
  return {
    ruleId: diagnostic.option,
    level: diagnostic.severity,
    message: sarifMessage(diagnostic.message),
    locations: location ? [{ physicalLocation: sarifPlace(diagnostic), logicalLocations }] : [],
    relatedLocations: [...calls, ...(diagnostic.notes ?? [])].map((note, id) => ({
      id,
      physicalLocation: sarifPlace(note),
      message: sarifMessage(note.message),
    })),
    properties: pass === undefined ? undefined : { pass },
  };
}

/** In SARIF, single braces mark a placeholder. */
function sarifMessage(text: string): object {
  return { text: text.replace(/[{}]/g, "$&$&") };
}

function sarifPlace(note: Note): object | undefined {
  const { location, sourceLine = "" } = withSourceLine(note);
  if (!location) return undefined;
  const { file, line, column, range } = location;
  // A character past U+FFFF is two in a string, and one column.
  const inCodePoints = (index: number): number =>
    index - (sourceLine.slice(0, index).match(/[\udc00-\udfff]/g)?.length ?? 0);
  const relative = (): string =>
    Buffer.from(file).toString().split("/").map(encodeURIComponent).join("/");
  const [first, last] = range ?? [column, column];
  const columns =
    first > 0 ? { startColumn: inCodePoints(first), endColumn: inCodePoints(last) + 1 } : {};
  return {
    artifactLocation: { uri: isAbsolute(file) ? pathToFileURL(file).href : relative() },
    region: line > 0 ? { startLine: line, ...columns } : undefined,
  };
}
