/** The tokens of a rule file, with `#if GIMPLE` and its kin worked out. */
import { quote, Tokens } from "../../../ir/index.ts";
import type { Diagnostic, Report, Source, TokenKind, TokenList } from "../../../ir/index.ts";

/** Something that GCC's rules may use and ours cannot. The rule that has it is skipped. */
export class Unsupported extends Error {
  readonly diagnostic: Diagnostic;

  constructor(tokens: Tokens, what: string, token: number = tokens.at, advice: string = "") {
    super(`rule skipped: ${what} is not supported${advice}`);
    this.diagnostic = { ...tokens.note(this.message, token), severity: "warning" };
  }
}

const SPACE = /(?:[\s\u200b-\u200d]+|\/\*[^]*?\*\/|\/\/.*|\\\n)*/y;
const TOKEN =
  /[A-Za-z_]\w*(?:::\w+)*|@@?\w+|\d[\w.]*|"(?:[^"\\\n]|\\.)*"|#.*|<<=|>>=|->|<<|>>|&&|\|\||\+\+|--|[-+*%&|^<>=!]=?|\/(?!\*)=?|[(){}[\]~?:;,.]/y;

export function tokenizeRules(source: Source, report: Report): Tokens {
  const { text } = source;
  const list: TokenList = { kinds: [], texts: [], starts: [], asides: [] };
  const sections = new Sections(source, report);
  for (let at = 0; ; at = TOKEN.lastIndex) {
    SPACE.lastIndex = at;
    SPACE.test(text);
    const start = (TOKEN.lastIndex = SPACE.lastIndex);
    if (start >= text.length) break;
    if (!TOKEN.test(text)) throw source.error(start, strayMessage(text, start));
    const token = text.slice(start, TOKEN.lastIndex);
    if (token[0] === "#") sections.follow(token, start);
    else if (sections.active) {
      list.kinds.push(kindOf(token.charCodeAt(0)));
      list.texts.push(token);
      list.starts.push(start);
    }
  }
  sections.finish();
  list.starts.push((list.starts.at(-1) ?? 0) + (list.texts.at(-1)?.length ?? 0));
  list.kinds.push("end");
  list.texts.push("");
  return new Tokens(source, list);
}

function kindOf(first: number): TokenKind {
  if (first >= 48 && first <= 57) return "number";
  if (first === 95 || ((first | 32) >= 97 && (first | 32) <= 122)) return "name";
  return first === 34 ? "string" : "punctuation";
}

function strayMessage(text: string, at: number): string {
  if (text.startsWith("/*", at)) return "unterminated comment; close it with '*/'";
  return text[at] === "@" ? "'@' needs a name or number, as in '@0'" : `stray '${text[at]}'`;
}

/** The span from a token to the last one that was taken. */
export function spanFrom(tokens: Tokens, first: number): { start: number; end: number } {
  const last = tokens.at - 1;
  return { start: tokens.starts[first]!, end: tokens.starts[last]! + tokens.texts[last]!.length };
}

const MACROS = new Map([
  ["GIMPLE", true],
  ["GENERIC", false],
  ["1", true],
  ["0", false],
]);

/** The open `#if`s. */
class Sections {
  active = true;
  readonly #open: { start: number; outer: boolean; taken: boolean }[] = [];
  readonly #source: Source;
  readonly #report: Report;

  constructor(source: Source, report: Report) {
    this.#source = source;
    this.#report = report;
  }

  follow(line: string, start: number): void {
    const [, word = "", rest = ""] = /^#\s*(\w*)(.*?)(?:\/[/*].*)?$/.exec(line) ?? [];
    if (word === "if" || word === "ifdef" || word === "ifndef")
      this.#open.push({ start, outer: this.active, taken: false });
    else if (word !== "elif" && word !== "else" && word !== "endif") {
      if (this.active) this.#warn(start, `${quote(`#${word}`)} is ignored`);
      return;
    }
    const section = this.#open.at(-1);
    if (!section) throw this.#source.error(start, `'#${word}' without '#if'`);
    if (word === "endif") this.active = this.#open.pop()!.outer;
    else {
      this.active = section.outer && !section.taken && this.#holds(word, rest.trim(), start);
      section.taken ||= this.active;
    }
  }

  #holds(word: string, condition: string, start: number): boolean {
    if (word === "else") return true;
    if (word.endsWith("def")) return MACROS.has(condition) === (word === "ifdef");
    const value = MACROS.get(condition.replace(/^!\s*/, ""));
    if (value !== undefined) return value !== condition.startsWith("!");
    this.#warn(start, `rules skipped: the condition ${quote(condition)} is not supported`);
    return false;
  }

  #warn(start: number, message: string): void {
    this.#report({ ...this.#source.note(start, message), severity: "warning" });
  }

  finish(): void {
    const section = this.#open.at(-1);
    if (section) throw this.#source.error(section.start, "this '#if' has no '#endif'");
  }
}
