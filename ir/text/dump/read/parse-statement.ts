/** One statement of a dump. One that cannot be read is opaque, unless it decides control flow. */
import { isComparison } from "../../../core/operators.ts";
import { attempt, POSITION, Unreadable, type Cursor } from "./cursor.ts";
import {
  NAME,
  normalize,
  parseExpression,
  parseIntegerValue,
  parseName,
  parseString,
  parseTerm,
  skipPositions,
  STRING,
} from "./parse-term.ts";
import { parseType } from "./parse-type.ts";
import type {
  AsmSyntax,
  CallSyntax,
  Name,
  PhiSyntax,
  StatementBody,
  SwitchSyntax,
  TermSyntax,
} from "./syntax.ts";

export const LABEL = /<[\w.]+>|[\w$.\u0080-\uffff]+/y;
const PERCENTAGE = /\[(?:(\d+(?:\.\d+)?)%|(always)|(never)|INV)[^\]]*\](?:\s*\[count: \w+\])?/y;
const PHI = /(?:#\s*)?(?=\S+\s+=\s+(?:PHI\s*<|__PHI\s*\())/y;
const PREDICT = /\/\/ predicted (un)?likely by (.*) predictor\.$/y;
const CALL_FLAG = /\[(tail call|must tail call|return slot optimization)\]/y;
/** What a line that jumps, or starts a block, has in it whatever else became of it. */
const CONTROL_FLOW =
  /(?<![\w$.]|->)(?:goto|if|else|switch|return(?! slot)|PHI|__PHI|__BB\d*)(?![\w$.])|<\s*bb\b|&lt;bb|\[\d+\.\d+%\]/;

/** Nothing for a line that only annotates: `# VUSE`, `# RANGE`, `# DEBUG BEGIN_STMT`. */
export function parseStatement(cursor: Cursor): StatementBody | undefined {
  const keyword = cursor.match(/(if|switch)\s*\(|(return|goto)(?=[\s;])/y);
  if (keyword) return parseBranch(cursor, keyword[1] ?? keyword[2]!);
  if (cursor.match(PHI)) return parsePhi(cursor);
  if (cursor.match(/#\s*DEBUG\s/y)) return parseDebug(cursor);
  const predict = cursor.match(PREDICT);
  if (predict) return { kind: "predict", predictor: predict[2]!, taken: !predict[1] };
  if (cursor.match(/#(?!.*(?:\bgoto |<bb |= PHI))|\/\/|GIMPLE_NOP$/y)) return undefined;

  const start = cursor.index;
  const statement = attempt(() => {
    const body = cursor.accept("__asm__") ? parseAsm(cursor) : parseAssignment(cursor);
    return cursor.atEnd ? body : undefined;
  });
  if (statement) return statement;
  refuseUnlessPlain(cursor, start);
  cursor.index = start;
  return parseOpaque(cursor);
}

/** A barrier stands for one statement that goes on to the next. Anything else would falsify the CFG. */
function refuseUnlessPlain(cursor: Cursor, start: number): void {
  const text = cursor.text
    .slice(start)
    .replace(new RegExp(`${STRING.source}|${POSITION.source}`, "g"), "");
  const mayJump = CONTROL_FLOW.test(text);
  if (!mayJump && !/;(?: \[[^[\]]*\])*$|^(?:resx|eh_dispatch) \d+$/.test(text)) {
    cursor.fail("a statement that ends in ';'");
  }
  cursor.index = start;
  if (mayJump) {
    throw new Unreadable(
      "this line may be a jump or a phi, and is not as GCC prints one",
      cursor.at,
    );
  }
  if (!/^[A-Za-z_$\u0080-\uffff*(.<]/.test(text)) cursor.fail("a statement");
  if (/;.*;/.test(text.replace(/\{[^]*\}|\([^]*?\)/g, ""))) cursor.fail("one statement on a line");
}

export function parseProbability(cursor: Cursor): number | undefined {
  const [, percentage, always, never] = cursor.match(PERCENTAGE) ?? [];
  return percentage ? Number(percentage) / 100 : always ? 1 : never ? 0 : undefined;
}

function parseBranch(cursor: Cursor, keyword: string): StatementBody {
  let body: StatementBody;
  if (keyword === "switch") body = parseSwitch(cursor);
  else if (keyword === "if") {
    const test = parseExpression(cursor);
    if (test.kind !== "operation" || !isComparison(test.op)) cursor.fail("a comparison");
    body = { kind: "cond", op: test.op, operands: [test.operands[0]!, test.operands[1]!] };
    cursor.expect(")");
  } else {
    const value = keyword === "return" && cursor.peek() === ";" ? undefined : parseTerm(cursor);
    body = keyword === "goto" ? { kind: "goto", target: value! } : { kind: "return", value };
    cursor.expect(";");
  }
  return cursor.atEnd ? body : cursor.fail("the end of the line");
}

function parseSwitch(cursor: Cursor): SwitchSyntax {
  const index = parseTerm(cursor);
  cursor.expect(")");
  const close = cursor.require(/[<{]/y, "the cases")[0] === "<" ? ">" : "}";
  const cases: SwitchSyntax["cases"][number][] = [];
  while (!cursor.accept(close)) {
    skipPositions(cursor);
    let range;
    if (!cursor.accept("default")) {
      cursor.expect("case");
      const low = parseIntegerValue(cursor);
      range = { low, high: cursor.accept("...") ? parseIntegerValue(cursor) : low };
    }
    cursor.expect(":");
    const label = normalize(cursor, cursor.require(LABEL, "a label")[0]);
    cases.push({ range, label, probability: parseProbability(cursor) });
    cursor.match(/[,;]/y);
  }
  return { kind: "switch", index, cases };
}

function parsePhi(cursor: Cursor): PhiSyntax {
  const lhs = parseName(cursor);
  cursor.expect("=");
  const isClassic = cursor.require(/(PHI\s*<)|__PHI\s*\(/y, "'PHI'")[1] !== undefined;
  const block = (pattern: RegExp): number =>
    cursor.number(cursor.require(pattern, "the block that the argument comes from")[1]!);
  const operands = cursor.list(isClassic ? ">" : ")", () => {
    if (isClassic) return { value: parseTerm(cursor), from: block(/\((\d+)\)/y) };
    skipPositions(cursor);
    return { from: block(/__BB(\d+):/y), value: parseTerm(cursor) };
  });
  return { kind: "phi", lhs, operands };
}

/** Markers, and binds of GCC's debug temporaries, have no counterpart in the IR. */
function parseDebug(cursor: Cursor): StatementBody | undefined {
  const [, variable, isSource] = cursor.match(/([^\s#]+)\s+(s)?=>/y) ?? [];
  if (!variable) return undefined;
  const read = isSource ? undefined : attempt(() => parseExpression(cursor));
  const value = cursor.atEnd ? read : undefined;
  return { kind: "debug", variable: normalize(cursor, variable), value };
}

function parseAssignment(cursor: Cursor): StatementBody {
  const first = parseTerm(cursor);
  if (cursor.peek() === "(") return parseCall(cursor, undefined, first, false);
  const volatile = cursor.require(/=(\{v\})?(?:\{nt\})?/y, "'='")[1] !== undefined;
  const start = cursor.index;
  if (cursor.match(/_Literal\s*\(/y)) {
    parseType(cursor);
    cursor.expect(")");
  }
  const clobber = cursor.match(/\{CLOBBER(?:\((\w+)\))?\};/y);
  if (clobber) return { kind: "clobber", lhs: first, endOfLife: /^eo[ls]$/.test(clobber[1] ?? "") };
  cursor.index = start;
  const second = parseTerm(cursor);
  if (cursor.peek() === "(") return parseCall(cursor, first, second, volatile);
  const rhs = parseExpression(cursor, second);
  cursor.expect(";");
  return { kind: "assign", lhs: first, rhs, volatile };
}

function parseCall(
  cursor: Cursor,
  lhs: TermSyntax | undefined,
  callee: TermSyntax,
  volatile: boolean,
): CallSyntax {
  cursor.expect("(");
  const listed = cursor.list(")", () =>
    cursor.accept("__builtin_va_arg_pack ()") ? undefined : parseTerm(cursor),
  );
  cursor.expect(";");
  let tail = false;
  for (let flag; (flag = cursor.match(CALL_FLAG));) tail ||= flag[1]!.endsWith("tail call");
  const operands = listed.filter((operand) => operand !== undefined);
  const forwardsVarargs = operands.length < listed.length;
  return { kind: "call", lhs, callee, operands, volatile, tail, forwardsVarargs };
}

function parseAsm(cursor: Cursor): AsmSyntax {
  const opening = cursor.require(/((?:\s*(?:__volatile__|__inline__|goto))*)\s*\("/y, "'(\"'");
  // The template is printed as it is, quotes and all.
  const template = cursor.adjoining(/([^]*?)"(?= : |\);$)/y) ?? cursor.fail("the template's end");
  const constraints: string[] = [];
  const section = <T>(item: () => T): T[] => {
    const items: T[] = [];
    if (!cursor.accept(":") || cursor.peek() !== '"') return items;
    do items.push(item());
    while (cursor.accept(","));
    return items;
  };
  const operand = (): TermSyntax => {
    const first = parseString(cursor);
    const isNamed = cursor.match(/(?="[^"]*"\s*[^\s,:)])/y);
    constraints.push(isNamed ? `[${first}]${parseString(cursor)}` : first);
    return parseTerm(cursor);
  };
  const [outputs, operands] = [section(operand), section(operand)];
  const clobbers = section(() => parseString(cursor));
  const labels = section(() => {
    parseString(cursor);
    return normalize(cursor, cursor.require(LABEL, "a label")[0]);
  });
  cursor.expect(");");
  const volatile = opening[1]!.includes("__volatile__");
  const text = template[1]!;
  return {
    kind: "asm",
    template: text,
    volatile,
    outputs,
    operands,
    constraints,
    clobbers,
    labels,
  };
}

/** Keeps the text, and picks out the names in it. */
function parseOpaque(cursor: Cursor): StatementBody {
  const text = cursor.text.slice(cursor.index).replace(new RegExp(POSITION.source, "g"), "");
  const mentions: Name[] = [];
  let lhs: Name | undefined;
  const start = cursor.index;
  while (!cursor.atEnd) {
    const { at, index } = cursor;
    if (cursor.match(POSITION) ?? cursor.match(STRING) ?? cursor.match(/(\.|->)?\d\w*/y)) continue;
    if (cursor.match(/(?:\.|->)\w+/y)) continue;
    const match = cursor.match(NAME);
    if (!match) {
      cursor.index++;
      continue;
    }
    const name: Name = {
      kind: "name",
      text: normalize(cursor, match[1]!),
      isDefault: !!match[2],
      at,
    };
    if (index === start && cursor.match(/=(?!=)/y)) lhs = name;
    else mentions.push(name);
  }
  return { kind: "opaque", text, lhs, mentions };
}
