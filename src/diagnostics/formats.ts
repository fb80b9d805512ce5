/** Diagnostics for programs to read: GCC's JSON, and SARIF 2.1.0. */
import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import {
  inliningChain,
  optionLabel,
  type Diagnostic,
  type Note,
} from "../../ir/support/diagnostic.ts";
import type { Location } from "../../ir/core/location.ts";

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
      at: jsonPoint(at, at.column),
    })),
    children: (diagnostic.notes ?? []).map((note) => jsonEntry("note", note)),
    "column-origin": 1,
  }));
}

function jsonEntry(kind: string, { message, location }: Note): object {
  if (!location) return { kind, message, locations: [] };
  const [start, finish] = location.range?.map((column) => jsonPoint(location, column)) ?? [];
  const caret = jsonPoint(location, location.column);
  return { kind, message, locations: [{ caret, start, finish }] };
}

function jsonPoint({ file, line }: Location, column: number): object {
  return { file, line, column };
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
    locations: location ? [{ physicalLocation: sarifPlace(location), logicalLocations }] : [],
    relatedLocations: [...calls, ...(diagnostic.notes ?? [])].map((note, id) => ({
      id,
      physicalLocation: note.location && sarifPlace(note.location),
      message: sarifMessage(note.message),
    })),
    properties: pass === undefined ? undefined : { pass },
  };
}

/** In SARIF, single braces mark a placeholder. */
function sarifMessage(text: string): object {
  return { text: text.replace(/[{}]/g, "$&$&") };
}

function sarifPlace({ file, line, column, range }: Location): object {
  const relative = (): string =>
    Buffer.from(file).toString().split("/").map(encodeURIComponent).join("/");
  const [first, last] = range ?? [column, column];
  const columns = first > 0 ? { startColumn: first, endColumn: last + 1 } : {};
  return {
    artifactLocation: { uri: isAbsolute(file) ? pathToFileURL(file).href : relative() },
    region: line > 0 ? { startLine: line, ...columns } : undefined,
  };
}
