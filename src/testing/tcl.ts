/** Tcl's words, in which DejaGnu's directives are written. */

const ESCAPES: Readonly<Record<string, string>> = {
  n: "\n",
  t: "\t",
  r: "\r",
  f: "\f",
  v: "\v",
  a: "\x07",
  b: "\b",
};

const ESCAPE = /\\(?:x([\da-fA-F]{1,2})|u([\da-fA-F]{1,4})|([0-7]{1,3})|([^]))/y;

/** Splits a command into words. In `"…"` a backslash escapes once; in `{…}` it stays. */
export function tclWords(text: string): string[] {
  return readWords(text, 0, false).words;
}

/** The words from `start` on: to the end, or if `enclosed` to the `}` that ends them. */
export function readWords(
  text: string,
  start: number,
  enclosed: boolean,
): { words: string[]; end: number } {
  const words: string[] = [];
  let i = start;
  while (i < text.length) {
    if (/\s/.test(text[i]!)) i++;
    else if (enclosed && text[i] === "}") return { words, end: i };
    else if (text[i] === "{") {
      const end = closingBrace(text, i);
      if (end < 0) throw new SyntaxError("a '{' is never closed");
      words.push(text.slice(i + 1, end));
      i = end + 1;
    } else {
      const quoted = text[i] === '"';
      const stop = quoted ? /"/ : enclosed ? /[\s}]/ : /\s/;
      let word = "";
      for (i += Number(quoted); i < text.length && !stop.test(text[i]!);) {
        ESCAPE.lastIndex = i;
        const escape = ESCAPE.exec(text);
        word += escape ? unescaped(escape) : text[i];
        i += escape?.[0].length ?? 1;
      }
      if (quoted && i++ >= text.length) throw new SyntaxError(`a '"' is never closed`);
      words.push(word);
    }
  }
  if (enclosed) throw new SyntaxError("a '{' is never closed");
  return { words, end: i };
}

function unescaped([, byte, unit, octal, other = ""]: RegExpExecArray): string {
  const hex = byte ?? unit;
  if (hex ?? octal) return String.fromCharCode(hex ? parseInt(hex, 16) : parseInt(octal!, 8));
  return ESCAPES[other] ?? other;
}

/** The index of the brace that closes the one at `open`, or -1. */
function closingBrace(text: string, open: number): number {
  for (let i = open, depth = 0; i < text.length; i++) {
    if (text[i] === "\\") i++;
    else if (text[i] === "{") depth++;
    else if (text[i] === "}" && --depth === 0) return i;
  }
  return -1;
}

/** As `string match`: `*`, `?` and `[…]`, against the whole text. */
export function matchesGlob(glob: string, text: string): boolean {
  const source = glob.replace(/\[[\w-]+\]|\\?\W/g, (part) => {
    if (part === "*" || part === "?") return part === "*" ? ".*" : ".";
    return part.length > 2 ? part : `\\${part.at(-1)}`;
  });
  return new RegExp(`^${source}$`, "s").test(text);
}
