/** Tcl's regular expressions, as JavaScript's. */

const CLASSES: Readonly<Record<string, string>> = {
  alnum: "a-zA-Z0-9",
  alpha: "a-zA-Z",
  ascii: "\\0-\\x7f",
  blank: " \\t",
  cntrl: "\\0-\\x1f\\x7f",
  digit: "0-9",
  graph: "!-~",
  lower: "a-z",
  print: " -~",
  punct: "!-#%-*,-/:;?@\\[-\\]_{}",
  space: "\\s",
  upper: "A-Z",
  xdigit: "0-9a-fA-F",
};

/** The escapes that JavaScript spells otherwise, inside brackets and outside. */
const CHARACTERS: Readonly<Record<string, string>> = {
  a: "\\x07",
  b: "\\x08",
  B: "\\\\",
  e: "\\x1b",
};

const [WORD_START, WORD_END] = ["\\b(?=\\w)", "\\b(?<=\\w)"];

const ANCHORS: Readonly<Record<string, string>> = {
  "\\y": "\\b",
  "\\Y": "\\B",
  "\\m": WORD_START,
  "\\M": WORD_END,
  "[[:<:]]": WORD_START,
  "[[:>:]]": WORD_END,
  "\\A": "(?<![^])",
  "\\Z": "(?![^])",
};

/** In brackets, a `]` that comes first is a member. */
const BRACKETS = String.raw`\[\^?\]?(?:\[:\w+:\]|\[[.=].[.=]\]|\\.|[^\]\\])*\]`;
const TOKEN = new RegExp(String.raw`\[\[:[<>]:\]\]|${BRACKETS}|\(\?#[^)]*\)|\\.|#[^\n]*|.`, "ys");

/** There `.` matches a newline, unless after `(?n)`. A malformed one throws a `SyntaxError`. */
export function tclRegExp(pattern: string): RegExp {
  if (pattern.startsWith("***=")) return new RegExp(literally(pattern.slice(4)), "g");
  const [prefix, options = ""] = /^(?:\*\*\*:)?(?:\(\?([a-z]+)\))?/.exec(pattern)!;
  const last = (letters: string): string =>
    [...options].findLast((option) => letters.includes(option)) ?? letters[0]!;
  const newlines = last("snmpw");
  const stopsAtNewline = "nmp".includes(newlines);
  const flags = `g${"nmw".includes(newlines) ? "m" : ""}${last("ci") === "i" ? "i" : ""}`;
  if (options.includes("q")) return new RegExp(literally(pattern.slice(prefix.length)), flags);

  const isExpanded = last("tx") === "x";
  let source = "";
  for (let i = prefix.length; i < pattern.length;) {
    TOKEN.lastIndex = i;
    let [token] = TOKEN.exec(pattern)!;
    if (token[0] === "#" && !isExpanded) token = "#";
    i += token.length;
    if (!isExpanded || !/^[\s#]/.test(token)) source += translate(token, stopsAtNewline);
  }
  return new RegExp(source, flags);
}

function translate(token: string, stopsAtNewline: boolean): string {
  const newline = stopsAtNewline ? "\\n" : "";
  if (Object.hasOwn(ANCHORS, token)) return ANCHORS[token]!;
  if (token === ".") return `[^${newline}]`;
  if (token === "\\D" || token === "\\W") return `[^${token.toLowerCase()}${newline}]`;
  if (token.startsWith("(?#")) return "";
  if (token[0] === "\\") return CHARACTERS[token[1]!] ?? token;
  if (token[0] !== "[") return token;
  if (token.length < 3) throw new SyntaxError("a '[' is never closed");

  const negated = token[1] === "^";
  const members = token
    .slice(negated ? 2 : 1, -1)
    .replace(
      /\[:(\w+):\]|\[[.=](.)[.=]\]|\\(.)|\]/gs,
      (all, name?: string, single?: string, escaped?: string) => {
        if (name === undefined)
          return escaped === undefined ? literally(single ?? all) : (CHARACTERS[escaped] ?? all);
        if (Object.hasOwn(CLASSES, name)) return CLASSES[name]!;
        throw new SyntaxError(`there is no character class '${name}'`);
      },
    );
  if (!negated) return `[${members}]`;
  return stopsAtNewline ? `(?:(?!\\n)[^${members}])` : `[^${members}]`;
}

export function literally(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|-]/g, "\\$&");
}

/** As `llength [regexp -inline -all]`, which counts each capture group too. */
export function countMatches(expression: RegExp, text: string): number {
  let count = 0;
  for (const match of text.matchAll(expression)) count += match.length;
  return count;
}
