/** One line of a dump, coloured, with its values and blocks ready to be clicked. */
import { shortestEdit } from "./align.ts";
import { button, count, html } from "./dom.ts";
import { tokensOf } from "./tokens.ts";

const KEYWORDS = new Set(["if", "else", "goto", "return", "switch", "case", "default", "PHI"]);

export interface CodeOptions {
  /** The names that can be followed. Without them it is GCC's line, where nothing can be. */
  readonly values?: ReadonlySet<string> | undefined;
  /** The line that it is compared with. The words that this lacks are marked. */
  readonly other?: string | undefined;
  /** What of a word counts in that comparison. */
  readonly essence?: ((token: string) => string) | undefined;
}

/** A wide switch or phi would fill many screens. */
const LONGEST = 600;

export function code(text: string, options: CodeOptions): HTMLElement {
  if (text.length <= LONGEST) return coloured(text, options);
  const start = text.slice(0, LONGEST);
  const element = coloured(start, { ...options, other: options.other?.slice(0, LONGEST) });
  const expand = (): void => element.replaceWith(coloured(text, options));
  element.append(
    button({ class: "rest" }, expand, `⋯ ${count(text.length - LONGEST, "character")}`),
  );
  return element;
}

function coloured(text: string, { values, other, essence = String }: CodeOptions): HTMLElement {
  const tokens = tokensOf(text);
  const pairs =
    other === undefined
      ? undefined
      : shortestEdit(tokens.map(essence), tokensOf(other).map(essence));
  const kept = pairs && new Set(pairs.map(([i]) => i));
  const element = html("code");
  let mark: HTMLElement | undefined;
  tokens.forEach((token, i) => {
    if (!kept || kept.has(i)) mark = undefined;
    else if (token.trim()) mark ??= element.appendChild(html("mark"));
    (mark ?? element).append(word(token, values));
  });
  element.normalize();
  return element;
}

function word(token: string, values: CodeOptions["values"]): HTMLElement | string {
  if (token.length > 1 && token.startsWith('"')) return html("span", { class: "string" }, token);
  if (token.startsWith("<bb "))
    return html("span", { class: "label", "data-block": values && token.slice(4, -1) }, token);
  if (
    values?.has(token) ||
    token.endsWith("(D)") ||
    (!values && /^[\w$][\w$.]*(?<=_\d+)$/.test(token))
  )
    return html("span", { class: "value", "data-value": values && token }, token);
  if (KEYWORDS.has(token)) return html("span", { class: "keyword" }, token);
  return /^\d/.test(token) ? html("span", { class: "number" }, token) : token;
}
