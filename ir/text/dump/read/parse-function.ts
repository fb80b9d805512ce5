/** A function's head, declarations and blocks. */
import type { Location } from "../../../core/location.ts";
import type { Attribute, Count } from "../../../core/program.ts";
import { unknownType, type Type } from "../../../core/types.ts";
import { countQualities, isCountQuality, LARGEST_COUNT } from "../../counts.ts";
import type { Numbering } from "../../numbering.ts";
import { limits, type Source } from "../../source.ts";
import { attempt, Cursor, POSITION, Unreadable, type Vocabulary } from "./cursor.ts";
import { notInSsaForm } from "./faults.ts";
import { openingOf, startsBlock, type Line, type Outline } from "./outline.ts";
import { LABEL, parseProbability, parseStatement } from "./parse-statement.ts";
import { NAME, normalize, parseString, skipPositions } from "./parse-term.ts";
import { parseDimensions, parseType } from "./parse-type.ts";
import type { BlockSyntax, Declaration, FunctionSyntax, StatementSyntax } from "./syntax.ts";

const HEADING = /<bb (\d+)>(.*):$|__BB\((\d+)(.*)\):$|;;\s+basic block (\d+)(.*)/y;
const JUMP = /goto\s+(?:<bb (\d+)>(?: \((\S+)\))?|__BB(\d+)(?:\((\w+)\((\d+)\)\))?);/y;
const LABEL_LINE = new RegExp(String.raw`(${LABEL.source})(?: \[[^\]]*\])*:(?: \[[^\]]*\])*$`, "y");
/** What a reader may have written beside a jump, such as `<-- here`. */
const REMARK = /(?!.*(?:goto|<bb|__BB|;))/y;
/** From `-eh`. */
const LANDING_PAD = /\[(?:LP|MNT) -?\d+\]/y;
/** The `-gimple` flavour gives probabilities as fractions of this. */
const CERTAIN = 2 ** 27;
/** A block that starts with a label had no `<bb N>` before GCC 8. */
const UNNUMBERED = -1;

export function parseFunction(
  outline: Outline,
  name: string,
  vocabulary: Vocabulary,
  source: Source,
  numbering: Numbering,
): FunctionSyntax {
  const { lines, signature } = outline;
  const first = lines.findIndex(startsBlock);
  if (first < 0) throw notInSsaForm(source, signature.at, `'${name}' has no basic blocks`);
  const head = lines.slice(0, first).filter(({ text }) => !/^(#|;;|\/\/)/.test(text));
  const { isGimple: gimple, hasUid: uid } = outline;
  const dialect = {
    gimple,
    uid,
    ...(gimple && { isVersion: versionsIn([signature, ...head], uid) }),
  };
  const open = (line: Line): Cursor => new Cursor(line, vocabulary, dialect);
  try {
    const statics = head.filter(({ text }) => text.includes("&"));
    const reader = new BlockReader();
    for (const line of lines.slice(first)) reader.read(open(line), line.followsBlank);
    const length = lines.at(-1)!.at - signature.at;
    return {
      name,
      at: signature.at,
      dialect,
      attributes: outline.attributes.flatMap((line) => parseAttributes(open(line))),
      ...parseSignature(open(signature)),
      declarations: head.flatMap((line) => parseLocal(line, open) ?? []),
      addressedByStatics: statics.flatMap((line) => addressesIn(open(line))),
      blocks: renumbered(reader.finish(), numbering, length),
      hasProfile: reader.hasProfile,
      entryCount: parseCount(/__GIMPLE \(.*?\)\)/.exec(signature.text)?.[0] ?? ""),
      length,
    };
  } catch (error) {
    throw error instanceof Unreadable ? source.error(error.at, error.message) : error;
  }
}

/** GCC's own declarations take the uids below this. */
const FIRST_USER_UID = 800;

/** Tells the SSA names of variables whose names end in `D`, by what a function declares. */
function versionsIn(declarations: readonly Line[], uid: boolean): (text: string) => boolean {
  const names = declarations.flatMap(({ text }) => text.match(/[\w$.]+(?=[;,)[(]| =)/g) ?? []);
  const declared = new Set(names);
  const variables = new Set(names.map((name) => (uid ? name.replace(/D_\d+$/, "") : name)));
  return (text) => {
    const [, stem, number] = /^(.*D)_(\d+)$/.exec(text) ?? [];
    if (stem === undefined) return false;
    return declared.has(text) ? Number(number) < FIRST_USER_UID : variables.has(stem);
  };
}

function parseSignature(cursor: Cursor): Pick<FunctionSyntax, "result" | "parameters"> {
  const open = openingOf(cursor.text);
  const hasResult = /\s/.test(cursor.text.slice(0, open).trimEnd());
  const result = hasResult ? parseType(cursor) : undefined;
  cursor.index = open + 1;
  if (cursor.match(/void\s*\)/y)) return { result, parameters: [] };
  const parameters = cursor.list(")", (): Declaration => {
    const type = parseType(cursor);
    const name = normalize(cursor, cursor.require(NAME, "the parameter's name")[1]!);
    return { name, type, storage: "parameter" };
  });
  return { result, parameters };
}

/** GCC's own notes, such as `access ("^0[4]", )` and `fn spec`, say nothing that we use. */
function parseAttributes(cursor: Cursor): Attribute[] {
  const attributes: Attribute[] = [];
  cursor.match(/__attribute__\s*\(\(/y);
  do {
    const name = cursor.match(/[\w ]*\w/y)?.[0] ?? "";
    const start = cursor.index;
    const values = cursor.accept("(") ? attempt(() => parseAttributeArguments(cursor)) : [];
    if (values && /^\w+$/.test(name)) attributes.push({ name, arguments: values });
    else {
      cursor.index = start;
      cursor.match(/\([^()]*\)/y);
    }
  } while (cursor.accept(","));
  return attributes;
}

function parseAttributeArguments(cursor: Cursor): (string | number)[] {
  return cursor.list(")", () => {
    if (cursor.peek() === '"') return parseString(cursor);
    const [text, number] = cursor.require(/(-?\d{1,15}\b)|[\w$.]+/y, "an argument");
    return number ? Number(number) : text;
  });
}

/** Nothing for a typedef or label. A variable whose type cannot be read still gets its name. */
function parseLocal(line: Line, open: (line: Line) => Cursor): Declaration | undefined {
  if (/^(typedef\s|void \S+ = <<<)/.test(line.text)) return undefined;
  const cursor = open(line);
  const word = cursor.match(/(?:(static|extern)|register)\s/y)?.[1];
  const storage = (word as "static" | "extern" | undefined) ?? "automatic";
  const declare = (element: Type, from: Cursor): Declaration => {
    const [, name, isDefault] = from.require(NAME, "a name");
    const type = parseDimensions(from, element);
    from.require(/[;=]|\[value-expr|__asm__/y, "';'");
    const parameter = isDefault ? from.match(NAME)?.[1] : undefined;
    return {
      name: normalize(from, name!),
      type,
      storage,
      isDefault: !!isDefault,
      parameter: parameter && normalize(from, parameter),
    };
  };
  const start = cursor.index;
  const declaration = attempt(() => declare(parseType(cursor), cursor));
  if (declaration) return declaration;
  const fresh = open(line);
  if (!line.text.endsWith(";")) fresh.fail("a declaration, or the first block");
  const split = line.text.split(" = ")[0]!.lastIndexOf(" ");
  if (split <= start) fresh.fail("a declaration, or the first block");
  fresh.index = split;
  return declare(unknownType(line.text.slice(start, split).trim()), fresh);
}

/** Gathers the lines of a body into blocks. */
class BlockReader {
  hasProfile = false;
  readonly #blocks: BlockSyntax[] = [];
  /** From `goto <bb 3> (<L2>);`. */
  readonly #numbersByLabel = new Map<string, number>();
  #listsSuccessors = false;
  #isOld = false;

  get #block(): BlockSyntax {
    return this.#blocks.at(-1)!;
  }

  read(cursor: Cursor, followsBlank: boolean): void {
    const { at } = cursor;
    const heading = cursor.match(HEADING);
    if (heading) return this.#heading(cursor, heading, at);
    if (this.#blocks.length === 0) cursor.fail("a block's heading, such as '<bb 2> :'");
    if (cursor.accept(";;")) return this.#comment(cursor);
    if (cursor.match(/Invalid sum of|else$/y)) return;

    cursor.match(LANDING_PAD);
    const location = parsePosition(cursor);
    cursor.match(LANDING_PAD);
    skipPositions(cursor);
    const jump = cursor.match(JUMP);
    if (jump) return this.#jump(cursor, jump, at);
    const label = cursor.match(LABEL_LINE)?.[1];
    const statement = label ? undefined : parseStatement(cursor);
    if (label ?? statement?.kind === "phi") {
      const { statements, jumps } = this.#block;
      const isUnderWay = jumps.length > 0 || statements.some(({ kind }) => kind !== "debug");
      if (this.#isOld && (isUnderWay || followsBlank)) this.#begin(UNNUMBERED, at);
      else if (isUnderWay) throw new Unreadable("phis and labels must start their block", at);
    }
    if (label) this.#block.labels.push(normalize(cursor, label));
    else if (statement) this.#add({ ...statement, at, location });
  }

  finish(): BlockSyntax[] {
    this.#blocks.forEach((block, i) => {
      if (block.id !== UNNUMBERED) return;
      const named = block.labels.map((label) => this.#numbersByLabel.get(label));
      block.id = named.find((id) => id !== undefined) ?? this.#blocks[i - 1]!.id + 1;
    });
    return this.#blocks;
  }

  #begin(id: number, at: number): void {
    const lists = { labels: [], phis: [], statements: [], jumps: [] };
    this.#blocks.push({
      id,
      at,
      ...lists,
      count: undefined,
      sources: undefined,
      successors: undefined,
    });
    this.#listsSuccessors = false;
  }

  #heading(cursor: Cursor, match: RegExpExecArray, at: number): void {
    const id = cursor.number(match[1] ?? match[3] ?? match[5]!);
    const details = match[2] ?? match[4] ?? match[6]!;
    this.hasProfile ||= /count:? \d|\w\(\d{3,}\)/.test(details);
    if (match[1]) this.#isOld = details === "" || /%\]|\[count: INV/.test(details);
    // `-blocks` and `-gimple` together announce a block twice.
    const last = this.#blocks.at(-1);
    if (last?.id !== id || last.statements.length + last.jumps.length > 0) this.#begin(id, at);
    this.#block.count ??= parseCount(details);
  }

  #comment(cursor: Cursor): void {
    const title = cursor.match(/(pred|succ):/y)?.[1];
    if (title) this.#listsSuccessors = title === "succ";
    if (!this.#listsSuccessors) return;
    const successors = (this.#block.successors ??= []);
    const to = cursor.match(/\d+\b/y)?.[0];
    if (to) successors.push({ to: cursor.number(to), isEh: /[(,]EH\b/.test(cursor.text) });
  }

  #jump(cursor: Cursor, match: RegExpExecArray, at: number): void {
    const [, classic, label, gimple, quality = "", fraction] = match;
    const to = cursor.number(classic ?? gimple!);
    if (label) this.#numbersByLabel.set(label, to);
    const probability = isCountQuality(quality)
      ? Number(fraction) / CERTAIN
      : parseProbability(cursor);
    if (!cursor.atEnd && !cursor.match(REMARK)) cursor.fail("the end of the line");
    const { count } = this.#block;
    if (count && isCountQuality(quality)) this.#block.count = { branches: quality, ...count };
    this.hasProfile ||= probability !== undefined;
    this.#block.jumps.push({ to, probability, at });
  }

  #add(statement: StatementSyntax): void {
    const block = this.#block;
    if (block.jumps.length > 0) {
      throw new Unreadable("a statement follows a 'goto'; expected a new block", statement.at);
    }
    if (statement.kind !== "phi") block.statements.push(statement);
    else {
      block.sources ??= { blocks: statement.operands.map(({ from }) => from), at: statement.at };
      if (!statement.lhs.text.startsWith(".MEM_")) block.phis.push(statement);
    }
  }
}

/** `precise(10)`, `[count: 10]`, or `count 10 (precise, freq 1.0000)` under `-blocks`. */
function parseCount(text: string): Count | undefined {
  const count = (digits: string, quality: string | undefined): Count | undefined =>
    quality && isCountQuality(quality) && BigInt(digits) <= LARGEST_COUNT
      ? { value: BigInt(digits), quality }
      : undefined;
  const gimple = /(?!loop_header)\b(\w+)\((\d{1,19})\)/.exec(text);
  if (gimple) return count(gimple[2]!, gimple[1]);
  const classic = /\[(local )?count: (\d{1,19})\]/.exec(text);
  if (classic) return count(classic[2]!, classic[1] ? "guessed_local" : "precise");
  const [, digits, words] = /count (\d{1,19}) \((.*?)(?:, freq [^)]*)?\)/.exec(text) ?? [];
  const quality = Object.entries(countQualities).find(([, each]) => each === words)?.[0];
  return digits === undefined ? undefined : count(digits, quality);
}

/** A number that no block has stays as it is written, for the message about it. */
function renumbered(blocks: BlockSyntax[], numbering: Numbering, length: number): BlockSyntax[] {
  const mentioned = blocks.flatMap(({ id, jumps, successors = [], phis, sources }) => [
    id,
    ...[...jumps, ...successors].map(({ to }) => to),
    ...phis.flatMap(({ operands }) => operands.map(({ from }) => from)),
    ...(sources?.blocks ?? []),
  ]);
  const { renumber } = numbering.of("block", mentioned, length);
  const ids = new Map(blocks.map(({ id, at }) => [id, renumber(id, at)]));
  if (blocks.every(({ id }) => ids.get(id) === id)) return blocks;
  const of = (id: number): number => ids.get(id) ?? id;
  return blocks.map(({ id, jumps, successors, phis, sources, ...rest }) => ({
    ...rest,
    id: of(id),
    jumps: jumps.map((jump) => ({ ...jump, to: of(jump.to) })),
    successors: successors?.map((edge) => ({ ...edge, to: of(edge.to) })),
    phis: phis.map((phi) => ({
      ...phi,
      operands: phi.operands.map(({ value, from }) => ({ value, from: of(from) })),
    })),
    sources: sources && { ...sources, blocks: sources.blocks.map(of) },
  }));
}

function parsePosition(cursor: Cursor): Location | undefined {
  const [, file, line, column] = (cursor.peek() === "[" && cursor.match(POSITION)) || [];
  const isReal = file !== undefined && Number(line) > 0 && Number(line) <= limits.source;
  return isReal
    ? { file, line: Number(line), column: Math.min(Number(column), limits.source) }
    : undefined;
}

function addressesIn(cursor: Cursor): string[] {
  return (cursor.text.match(/(?<=&)[\w$.<>]+/g) ?? []).map((text) => normalize(cursor, text));
}
