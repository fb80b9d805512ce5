/** The parts of Tcl that DejaGnu's directives are written in. */

const ESCAPES: Readonly<Record<string, string>> = {
  n: "\n",
  t: "\t",
  r: "\r",
  f: "\f",
  v: "\v",
  a: "\x07",
  b: "\b",
};

/** Splits a command into words. In `"…"` a backslash escapes once; in `{…}` it stays. */
export function tclWords(text: string): string[] {
  const words: string[] = [];
  for (let i = 0; i < text.length; i++) {
    if (/\s/.test(text[i]!)) continue;
    if (text[i] === "{") {
      const end = closingBrace(text, i);
      if (end < 0) throw new SyntaxError("a '{' is never closed");
      words.push(text.slice(i + 1, end));
      i = end;
      continue;
    }
    const quoted = text[i] === '"';
    let word = "";
    for (
      i += Number(quoted);
      quoted ? text[i] !== '"' : i < text.length && !/\s/.test(text[i]!);
      i++
    ) {
      if (i >= text.length) throw new SyntaxError(`a '"' is never closed`);
      word += text[i] === "\\" ? (ESCAPES[text[++i] ?? ""] ?? text[i] ?? "\\") : text[i];
    }
    words.push(word);
  }
  return words;
}

/** The index of the brace that closes the one at `open`, or -1. */
export function closingBrace(text: string, open: number): number {
  for (let i = open, depth = 0; i < text.length; i++) {
    if (text[i] === "\\") i++;
    else if (text[i] === "{") depth++;
    else if (text[i] === "}" && --depth === 0) return i;
  }
  return -1;
}

const WORD_EDGES: Readonly<Record<string, string>> = {
  y: "\\b",
  Y: "\\B",
  m: "\\b(?=\\w)",
  M: "\\b(?<=\\w)",
};

/** A Tcl regular expression as JavaScript's. There `.` matches a newline, unless after `(?n)`. */
export function tclRegExp(pattern: string): RegExp {
  const [prefix = "", options = ""] = /^\(\?([a-z]+)\)/.exec(pattern) ?? [];
  const byLine = options.includes("n");
  const source = pattern.slice(prefix.length).replace(/\\(.)|\[\^/gs, (all, escaped?: string) => {
    if (escaped === undefined) return byLine ? "[^\\n" : all;
    return WORD_EDGES[escaped] ?? all;
  });
  return new RegExp(source, `g${byLine ? "m" : "s"}${options.includes("i") ? "i" : ""}`);
}

/** As `llength [regexp -inline -all]`, which counts each capture group too. */
export function countMatches(expression: RegExp, text: string): number {
  let count = 0;
  for (const match of text.matchAll(expression)) count += match.length;
  return count;
}
