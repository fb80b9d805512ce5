/** A program as lines of plain text, made without the printer, to compare what a round trip keeps. */
import { expect } from "vitest";
import { parseGimple } from "../../../../ir/text/gimple/read/index.ts";
import { printGimple } from "../../../../ir/text/gimple/print/index.ts";

/** What the text does not promise to keep. */
const UNKEPT = new Set(["limits", "defaultNames", "blocks"]);

export function structureOf(program, locations) {
  const records = new Map();
  const types = new Map();
  let locals = new Map();
  const numbered = (table, key) => table.get(key) ?? table.set(key, table.size).get(key);
  const show = (item) => {
    if (typeof item === "string") return JSON.stringify(item);
    if (typeof item !== "object") return String(item);
    if (Array.isArray(item)) return `[${item.map(show).join(", ")}]`;
    if (types.has(item)) return types.get(item);
    if ("keyword" in item) return `record ${numbered(records, item)}`;
    const text =
      item.kind === "local" ? `${numbered(locals, item)}${members(item)}` : members(item);
    if ("align" in item) types.set(item, text);
    return text;
  };
  const members = (item) => {
    const kept = Object.entries(item).filter(([key, value]) => {
      if (value === undefined || value === false || UNKEPT.has(key)) return false;
      if (key === "location" || key === "pragmas") return locations;
      return !(key === "id" && "operands" in item) && !(key === "repeat" && value === 1);
    });
    kept.sort(([a], [b]) => (a < b ? -1 : 1));
    return `{${kept.map(([key, value]) => `${key}: ${show(value)}`).join(", ")}}`;
  };
  const { functions, declarations, variables, ...rest } = program;
  const lines = [show(rest), ...declarations.map(show), ...variables.map(show)];
  for (const definition of functions) {
    locals = new Map();
    lines.push(show(definition));
    for (const { phis, statements, ...block } of definition.blocks) {
      lines.push(show(block), ...phis.map(show), ...statements.map(show));
    }
  }
  for (const [{ fields, ...record }] of records) lines.push(members(record), ...fields.map(show));
  return lines;
}

/** Prints a program, reads it back, and expects the same text and the same IR. */
export function expectRoundTrip(program, locations = false) {
  const text = printGimple(program, { locations });
  const again = parseGimple(text);
  const pairs = [
    [text.split("\n"), printGimple(again, { locations }).split("\n")],
    [structureOf(program, locations), structureOf(again, locations)],
  ];
  for (const [before, after] of pairs) {
    const differs = before.findIndex((line, i) => line !== after[i]);
    expect(after[differs]).toBe(before[differs]);
    expect(after.length).toBe(before.length);
  }
  return text;
}
