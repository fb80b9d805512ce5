/** Tables as aligned text, CSV and HTML. Whatever a cell's text is, it stays text. */

export type Cell = string | number | undefined;

export interface Table {
  readonly title: string;
  readonly heading: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

export const outputFormats = ["table", "json", "csv", "html"] as const;
export type OutputFormat = (typeof outputFormats)[number];

/** On a page, only a column with a longer cell than this wraps. */
const LONGEST_UNBROKEN = 26;

export function shown(cell: Cell): string {
  if (typeof cell === "number") return Number.isInteger(cell) ? String(cell) : cell.toFixed(3);
  return cell?.replace(/[\0-\x1f\x7f-\x9f]+/g, " ") ?? "";
}

export function textTable({ title, heading, rows }: Table): string {
  const cells = [heading, ...rows].map((row) => row.map(shown));
  const columns = heading.map((_, i) => ({
    width: cells.reduce((most, row) => Math.max(most, row[i]?.length ?? 0), 0),
    isNumeric: rows.some((row) => typeof row[i] === "number"),
  }));
  const lines = cells.map((row) =>
    columns
      .map(({ width, isNumeric }, i) => (row[i] ?? "")[isNumeric ? "padStart" : "padEnd"](width))
      .join("  ")
      .trimEnd(),
  );
  return `${shown(title)}\n${lines.join("\n")}\n`;
}

export function csvTable({ heading, rows }: Table): string {
  const field = (cell: Cell): string => {
    if (typeof cell !== "string") return String(cell ?? "");
    // A spreadsheet would take such a text for a formula.
    const text = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return [heading, ...rows]
    .map((row) => `${heading.map((_, i) => field(row[i])).join()}\n`)
    .join("");
}

export function html(cell: Cell): string {
  return shown(cell).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function htmlTable({ title, heading, rows }: Table): string {
  const kind = (i: number): string => {
    if (rows.some((row) => typeof row[i] === "number")) return ' class="number"';
    return rows.some((row) => shown(row[i]).length > LONGEST_UNBROKEN) ? ' class="long"' : "";
  };
  const kinds = heading.map((_, i) => kind(i));
  const line = (tag: string, row: readonly Cell[]): string =>
    `<tr>${kinds.map((each, i) => `<${tag}${each}>${html(row[i])}</${tag}>`).join("")}</tr>\n`;
  const body = rows.map((row) => line("td", row)).join("");
  return `<h2>${html(title)}</h2>\n<table>\n${line("th", heading)}${body}</table>`;
}

export function htmlPage(title: string, parts: readonly string[]): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${html(title)}</title>
<style>
:root { color-scheme: light dark; font: 15px/1.4 system-ui, sans-serif }
body { max-width: 80rem; margin: 2rem auto; padding: 0 1rem }
h2 { font-size: 1.1rem; margin-top: 2rem }
table { border-collapse: collapse; display: block; overflow-x: auto }
th, td { padding: 0.2rem 0.7rem; text-align: left; border-bottom: 1px solid #8884; vertical-align: top; white-space: nowrap }
.long { white-space: normal; overflow-wrap: anywhere; min-width: 12rem }
.number { text-align: right; font-variant-numeric: tabular-nums }
svg { max-width: 100%; height: auto; font-size: 12px; fill: currentColor }
</style>
<h1>${html(title)}</h1>
${parts.join("\n")}
</html>
`;
}
