/** Finds the function bodies in a dump, among everything else that a pass may have printed. */
import type { Source } from "../../source.ts";
import { HUNK } from "./pasted.ts";

/** A line without its indentation. An asm, or a type with its members, goes on over several. */
export interface Line {
  readonly text: string;
  readonly at: number;
  readonly followsBlank: boolean;
}

export interface Outline {
  readonly attributes: readonly Line[];
  readonly signature: Line;
  /** As the signature has it. */
  readonly name: string;
  /** From the `;; Function` line. It tells apart clones that are printed under one name. */
  readonly assemblerName: string | undefined;
  readonly isGimple: boolean;
  readonly hasUid: boolean;
  readonly lines: readonly Line[];
}

const HEADER = /^;;\s+Function\s+(\S+)\s+\(\*?([^\s,()]+)/;
const BLOCK = /^(?:<bb \d+>|__BB\(\d|;;\s+basic block \d)/;
const OPEN_RECORD = /\b(?:struct|union)$/;
const ASM_START = /^(?:\[[^"]*\]\s*)?__asm__[\s(]/;
const ASM_END = /(?:"|[\w)\]>])\);$/;

/** In order of first appearance. Of the bodies printed for one function, the last is the result. */
export function findFunctions(source: Source): Outline[] {
  const lines = splitLines(source.text);
  const found = new Map<string, Outline>();
  let header: RegExpExecArray | null = null;
  for (let i = 0; i < lines.length; i++) {
    header = HEADER.exec(lines[i]!.text) ?? header;
    const head = lines[i]!.text === "{" ? readHead(lines, i) : undefined;
    if (!head) continue;
    let end = i + 1;
    while (end < lines.length && lines[end]!.text !== "}" && !HEADER.test(lines[end]!.text)) end++;
    if (lines[end]?.text !== "}") {
      const note = { message: "paste the dump down to the function's closing '}'" };
      throw source.error(lines[i]!.at, `the body of '${head.name}' does not end`, [note]);
    }
    const body = lines.slice(i + 1, end);
    const gap = body.find(({ text }) => HUNK.test(text));
    if (gap) {
      const note = { message: "paste the dump itself, or a diff with all of its context" };
      throw source.error(gap.at, `this diff leaves out a part of '${head.name}'`, [note]);
    }
    const isAnnounced = header?.[1] === head.name || header?.[2] === head.name;
    const assemblerName = isAnnounced ? header![2] : undefined;
    // Only a clone can share its name; any other function may be printed with and without a header.
    const key = head.name.includes(".") ? (assemblerName ?? head.name) : head.name;
    found.set(key, {
      ...head,
      hasUid: head.hasUid || showsUids(head.signature, body),
      assemblerName,
      lines: body,
    });
    i = end;
  }
  const announced = new Set([...found.values()].map((each) => each.assemblerName && each.name));
  return [...found.values()].filter((each) => each.assemblerName ?? !announced.has(each.name));
}

export function startsBlock(line: Line): boolean {
  return BLOCK.test(line.text);
}

/** What stands before the brace at `brace`, if it is a function's signature. */
function readHead(
  lines: readonly Line[],
  brace: number,
): Omit<Outline, "assemblerName" | "lines"> | undefined {
  let first = brace - 1;
  const last = lines[first];
  const open = last ? openingOf(last.text) : -1;
  if (!last || open <= 0 || last.text.startsWith(";;")) return undefined;
  const spelled = last.text.slice(0, open).trimEnd().split(/\s/).at(-1)!;
  if (!/^[\w$\u0080-\uffff][\w$.\u0080-\uffff]*$/.test(spelled)) return undefined;
  const previous = lines[first - 1];
  const isGimple = previous?.text.includes("__GIMPLE") ?? false;
  let signature = last;
  if (isGimple) {
    const gap = " ".repeat(last.at - previous!.at - previous!.text.length);
    signature = { ...previous!, text: previous!.text + gap + last.text };
    first--;
  }
  const end = first;
  while (lines[first - 1]?.text.startsWith("__attribute__")) first--;
  const name = spelled.replace(isGimple ? /(?<=.)D[._](\d+|xxxx)$/ : /(?<=.)D\.(\d+|xxxx)$/, "");
  const attributes = lines.slice(first, end);
  return { attributes, signature, name, isGimple, hasUid: name !== spelled };
}

/** Before GCC 12, `-uid` left the function's own name as it is: `intD.6 f (intD.6 xD.1943)`. */
function showsUids(signature: Line, body: readonly Line[]): boolean {
  const { text } = signature;
  if (/[\w$\u0080-\uffff]D[._](?:\d+|xxxx)\b/.test(text)) return true;
  // With `-uid`, only `struct s *f ()` and its like have none in their signature.
  if (!/\(\)$/.test(text) || /^(?:void|int) /.test(text)) return false;
  const uid = /\b(?:void|int|char)D[._]\d|[\w$\u0080-\uffff]D[._](?:\d{3,}|xxxx)\b/;
  return body.some((line) => uid.test(line.text.replace(/".*"/s, "")));
}

/** Where the parenthesis that ends a line was opened, or -1. */
export function openingOf(text: string): number {
  if (!text.endsWith(")")) return -1;
  for (let at = text.length - 1, depth = 0; at >= 0; at--) {
    if (text[at] === ")") depth++;
    else if (text[at] === "(" && --depth === 0) return at;
  }
  return -1;
}

/** Lines that are not blank. Unusual spaces become plain ones, which leaves offsets as they are. */
function splitLines(original: string): Line[] {
  const text = original.replace(/[^\S\n\t ]|[\u200b-\u200d]/g, " ");
  const physical: Line[] = [];
  let at = 0;
  let followsBlank = false;
  for (const line of text.split("\n")) {
    const trimmed = line.trim();
    if (trimmed) physical.push({ text: trimmed, at: at + line.indexOf(trimmed[0]!), followsBlank });
    followsBlank = trimmed === "";
    at += line.length + 1;
  }
  const lines: Line[] = [];
  for (let i = 0; i < physical.length; i++) {
    const start = physical[i]!;
    i = lastLineOf(physical, i);
    const end = physical[i]!;
    if (end === start) lines.push(withLetters(start));
    else lines.push({ ...start, text: text.slice(start.at, end.at + end.text.length) });
  }
  return lines;
}

/** Outside a UTF-8 locale, GCC writes `größe` as `gr\U000000f6\U000000dfe`. */
function withLetters(line: Line): Line {
  if (!line.text.includes("\\U")) return line;
  const text = line.text.replace(/"(?:[^"\\]|\\.)*"|\\U(000[\da-f]{5})/g, (whole, code?: string) =>
    code ? String.fromCodePoint(parseInt(code, 16)) : whole,
  );
  return { ...line, text };
}

/** The last of the lines that belong with the one at `i`. */
function lastLineOf(lines: readonly Line[], i: number): number {
  const continues = (): boolean => i + 1 < lines.length && !HEADER.test(lines[i + 1]!.text);
  if (ASM_START.test(lines[i]!.text)) {
    const start = i;
    // A line of the template can end in `);` too, but then no quote stands before it.
    const ends = ({ text }: Line): boolean =>
      ASM_END.test(text) && (i === start ? /"\);$|" :/.test(text) : text.includes('"'));
    while (!ends(lines[i]!) && continues() && !startsBlock(lines[i + 1]!)) i++;
    return i;
  }
  while (OPEN_RECORD.test(lines[i]!.text) && lines[i + 1]?.text === "{") {
    let depth = 0;
    do {
      const { text } = lines[++i]!;
      if (text === "{") depth++;
      else if (text.startsWith("}")) depth--;
    } while (depth > 0 && continues());
  }
  return i;
}
