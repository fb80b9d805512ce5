/** C's declaration specifiers and declarators. */
import type { Location } from "../../../core/location.ts";
import {
  arrayOf,
  complexOf,
  functionType,
  integerType,
  pointerTo,
  qualified,
  unknownType,
  type Qualifiers,
  type Type,
} from "../../../core/types.ts";
import type { Count } from "../../../core/program.ts";
import { bitPreciseType } from "../conventions.ts";
import { isCountQuality, LARGEST_COUNT } from "../../counts.ts";
import { parseInteger } from "../../literals.ts";
import { quote } from "../../lexer.ts";
import { limits } from "../../source.ts";
import { describeType } from "./describe.ts";
import { isKeyword, specifierWords, synonyms, typeWords } from "../names.ts";
import { typeOfWords } from "./predefined.ts";
import {
  applyToBase,
  applyToType,
  findAttribute,
  readAttributes,
  vectorType,
  type WrittenAttribute,
} from "./attributes.ts";
import { readInteger, readTypeOrOperand } from "./constants.ts";
import { readLocation, readText } from "./literals.ts";
import { readEnum, readRecord } from "./records.ts";
import { Scope, type Unit } from "./unit.ts";

/** What `__GIMPLE (…)` says. */
export interface GimpleSpecifier {
  startwith?: string;
  ssa?: boolean;
  profiled?: boolean;
  count?: Count | undefined;
}

export interface Specifiers {
  type: Type;
  storage?: string;
  gimple?: GimpleSpecifier;
  readonly attributes: WrittenAttribute[];
}

export interface Declarator {
  /** Empty in an abstract declarator. */
  readonly identifier: string;
  readonly token: number;
  readonly type: Type;
  /** With those of the specifiers. */
  readonly attributes: readonly WrittenAttribute[];
  readonly assemblerName?: string | undefined;
  /** If it declares a function. */
  readonly parameters?: readonly Parameter[] | undefined;
}

export type Parameter = Declarator & { readonly location: Location | undefined };

/** Whether a type, or a declaration, begins `ahead` tokens on. */
export function startsType(unit: Unit, ahead: number = 0): boolean {
  const spelling = unit.tokens.peek(ahead);
  const binding = unit.scope.find(spelling);
  if (binding) return binding.kind === "type";
  const word = synonyms.get(spelling) ?? spelling;
  return typeWords.has(word) || specifierWords.has(word) || startsDumpType(unit, ahead);
}

/** `vector(4) int`, `complex double` and `<unnamed-signed:3>`, as dumps have them. */
function startsDumpType({ tokens }: Unit, ahead: number): boolean {
  const [first, second] = [tokens.peek(ahead), tokens.peek(ahead + 1)];
  if (first === "vector") return second === "(" && tokens.peekKind(ahead + 2) === "number";
  if (first === "complex") return typeWords.has(second);
  return first === "<" && tokens.peek(ahead + 2) === "-" && tokens.peek(ahead + 4) === ":";
}

export function readSpecifiers(unit: Unit): Specifiers {
  const { tokens } = unit;
  tokens.enter();
  const start = tokens.at;
  const result: Specifiers = { type: unit.c.int, attributes: [] };
  const words: string[] = [];
  let qualifiers: Qualifiers | undefined;
  let named: Type | undefined;
  let lanes: number | undefined;
  let precision: number | undefined;
  for (;;) {
    const token = tokens.at;
    const word = synonyms.get(tokens.text) ?? tokens.text;
    if (typeWords.has(word)) words.push(synonyms.get(tokens.next()) ?? word);
    else if (word === "_BitInt") {
      tokens.next();
      precision = parenthesized(unit, () => readInteger(unit, "a precision", 1, limits.precision));
      words.push("int");
    } else if (word === "const" || word === "volatile" || word === "restrict") {
      qualifiers = { ...qualifiers, [word]: true };
      tokens.next();
    } else if (/^(struct|union|enum|typeof|__UNKNOWN)$/.test(word)) {
      if (named) throw tokens.error("this declaration has two types; is a ';' missing before it?");
      named = readTaggedType(unit, word);
    } else if (specifierWords.has(word)) readOtherSpecifier(unit, word, result);
    else if (named || words.some((each) => each !== "_Complex")) break;
    else {
      const binding = unit.scope.find(word);
      if (binding?.kind === "type") named = binding.type;
      else if (binding || !startsDumpType(unit, 0)) break;
      tokens.next();
      if (binding) continue;
      if (word === "complex") words.push("_Complex");
      else if (word === "<") named = readUnnamedInteger(unit);
      else
        lanes = parenthesized(unit, () => readInteger(unit, "a vector's length", 1, limits.lanes));
    }
    if (words.length > 5) throw tokens.error("these words spell no type", token);
  }
  let type = named && words.length === 0 ? named : combine(unit, named, words, start);
  if (precision) {
    if (type !== unit.c.int && type !== unit.c.unsigned)
      throw tokens.error("only 'signed' or 'unsigned' can go with '_BitInt'", start);
    type = bitPreciseType(precision, type === unit.c.int, unit.layout);
  }
  if (lanes) type = vectorType(unit, type, lanes, start);
  result.type = qualifiers ? qualify(unit, type, qualifiers) : type;
  tokens.leave();
  return result;
}

function combine(unit: Unit, named: Type | undefined, words: string[], start: number): Type {
  const { tokens } = unit;
  if (!named && words.length === 0) {
    // Old C lets `int` go unsaid, but not before two names in a row.
    const next = tokens.peek();
    if (
      tokens.kind === "name" &&
      (next === "*" || (tokens.peekKind() === "name" && !isKeyword(next)))
    ) {
      const mend = unit.suggest(tokens.text) || "; declare it with a typedef";
      throw tokens.error(`unknown type name ${quote(tokens.text)}${mend}`);
    }
    if (tokens.at === start && !(tokens.kind === "name" && next === "(")) {
      throw tokens.expected("a type");
    }
  }
  if (words.join() === "_Complex" && (named?.kind === "integer" || named?.kind === "float")) {
    return complexOf(named);
  }
  const type = named ? undefined : typeOfWords(words, unit.layout);
  if (type) return type;
  throw tokens.error("these words spell no type; is a ';' missing among them?", start);
}

export function parenthesized<T>({ tokens }: Unit, read: () => T): T {
  tokens.expect("(");
  const result = read();
  tokens.expect(")");
  return result;
}

function readTaggedType(unit: Unit, word: string): Type {
  unit.tokens.next();
  if (word === "struct" || word === "union") return readRecord(unit, word);
  if (word === "enum") return readEnum(unit);
  if (word === "typeof") return readTypeOrOperand(unit);
  return unknownType(parenthesized(unit, () => readText(unit.tokens)));
}

function readUnnamedInteger(unit: Unit): Type {
  const { tokens } = unit;
  const spelling = tokens.next() + tokens.next() + tokens.next();
  tokens.expect(":");
  const bits = Number(tokens.take("number", "a precision"));
  if (!Number.isInteger(bits) || bits < 1 || bits > limits.precision) {
    throw tokens.error(`a precision is from 1 to ${limits.precision}`, tokens.at - 1);
  }
  tokens.expect(">");
  const flavour = spelling.endsWith("boolean") ? "bool" : "plain";
  return integerType(bits, !spelling.includes("unsigned"), { flavour });
}

function readOtherSpecifier(unit: Unit, word: string, result: Specifiers): void {
  const { tokens } = unit;
  if (word === "__attribute__") return void readAttributes(unit, result.attributes);
  const token = tokens.at++;
  const flag = (name: string, ...values: number[]): void =>
    void result.attributes.push({ word: name, name, token, arguments: values });
  if (word === "inline") flag("inline");
  else if (word === "_Noreturn") flag("noreturn");
  else if (word === "__thread") flag("thread_local");
  else if (word === "_Alignas") {
    const align = startsType(unit, 1)
      ? readTypeOrOperand(unit).align
      : parenthesized(unit, () => readInteger(unit, "an alignment", 0, 2 ** 28));
    if (align > 0) flag("aligned", align);
  } else if (word === "__GIMPLE") result.gimple = readGimpleSpecifier(unit);
  else if (word === "__RTL" || word === "_Atomic") {
    throw tokens.error(`${quote(word)} is not supported in a .gimple file`, token);
  } else if (word !== "__extension__") {
    if (result.storage) throw tokens.error(`${quote(word)} follows '${result.storage}'`, token);
    result.storage = word;
  }
}

function readGimpleSpecifier(unit: Unit): GimpleSpecifier {
  const { tokens } = unit;
  const gimple: GimpleSpecifier = {};
  if (!tokens.is("(") || tokens.peek() === "*") return gimple;
  tokens.next();
  tokens.list(")", () => {
    const word = tokens.take("name", "'ssa', 'cfg' or 'startwith'");
    if (word === "ssa") gimple.ssa = true;
    else if (word === "startwith") gimple.startwith = parenthesized(unit, () => readText(tokens));
    else if (isProfileQuality(word)) {
      gimple.count = readProfileCount(unit, word);
      gimple.profiled = true;
    } else if (word !== "cfg") {
      throw tokens.error(`expected 'ssa', 'cfg' or 'startwith', not ${quote(word)}`, tokens.at - 1);
    }
  });
  return gimple;
}

export function isProfileQuality(word: string): boolean {
  return word === "uninitialized" || isCountQuality(word);
}

/** `(10)`, after a word such as `precise`. */
export function readProfileCount(unit: Unit, quality: string): Count | undefined {
  const { tokens } = unit;
  return parenthesized(unit, () => {
    const token = tokens.at;
    const value = parseInteger(tokens.take("number", "a count"), unit.layout)?.value;
    if (!isCountQuality(quality)) return undefined;
    if (value !== undefined && value <= LARGEST_COUNT) return { value, quality };
    throw tokens.error(`a count is a whole number of at most ${LARGEST_COUNT}`, token);
  });
}

/** As in C, an array's qualifiers go to its elements. */
function qualify(unit: Unit, type: Type, qualifiers: Qualifiers): Type {
  if (type.kind !== "array") return qualified(type, qualifiers);
  const array = arrayOf(qualify(unit, type.element, qualifiers), type.length);
  return unit.derived(qualified(array, type), [type], unit.tokens.at, 0);
}

/** One step from a type to the next: `*`, `[3]` or `(int)`. */
interface Derivation {
  readonly token: number;
  readonly apply: (type: Type) => Type;
  readonly parameters?: readonly Parameter[];
}

export function readDeclarator(
  unit: Unit,
  specifiers: Specifiers,
  isParameter = false,
): Declarator {
  const { tokens } = unit;
  const attributes = [...specifiers.attributes];
  const { identifier, token, steps } = readDerivations(unit, attributes, isParameter);
  let assemblerName: string | undefined;
  if ((synonyms.get(tokens.text) ?? tokens.text) === "asm") {
    tokens.next();
    assemblerName = parenthesized(unit, () => readText(tokens));
  }
  readAttributes(unit, attributes);
  let type = applyToBase(unit, specifiers.type, attributes);
  if (steps.length > 0 && findAttribute(specifiers.attributes, "may_alias")) {
    type = qualified(type, { mayAlias: true });
  }
  for (const step of steps) {
    const parts = [type, ...(step.parameters ?? []).map((parameter) => parameter.type)];
    type = unit.derived(step.apply(type), parts, step.token);
  }
  const parameters = steps.at(-1)?.parameters;
  return { identifier, token, type, attributes, assemblerName, parameters };
}

function readDerivations(
  unit: Unit,
  attributes: WrittenAttribute[],
  isParameter: boolean,
): { identifier: string; token: number; steps: Derivation[] } {
  const { tokens } = unit;
  tokens.enter();
  const steps: Derivation[] = [];
  readAttributes(unit, attributes);
  while (tokens.is("*")) {
    const token = tokens.at++;
    let qualifiers: Qualifiers | undefined;
    for (; ; tokens.next()) {
      readAttributes(unit, attributes);
      const word = synonyms.get(tokens.text) ?? tokens.text;
      if (word !== "const" && word !== "volatile" && word !== "restrict") break;
      qualifiers = { ...qualifiers, [word]: true };
    }
    const apply = (target: Type): Type => {
      const pointer = pointerTo(target, unit.layout);
      return qualifiers ? qualified(pointer, qualifiers) : pointer;
    };
    steps.push({ token, apply });
  }
  let inner = { identifier: "", token: tokens.at, steps: [] as Derivation[] };
  if (tokens.kind === "name" && !isKeyword(tokens.text)) inner.identifier = tokens.next();
  else if (tokens.is("(") && !startsParameters(unit)) {
    inner = parenthesized(unit, () => readDerivations(unit, attributes, isParameter));
  }
  const suffixes: Derivation[] = [];
  while (tokens.is("[") || tokens.is("(")) {
    const decays = isParameter && suffixes.length === 0 && inner.steps.length === 0;
    suffixes.push(tokens.is("[") ? readArraySuffix(unit, decays) : readParameters(unit));
  }
  tokens.leave();
  return { ...inner, steps: steps.concat(suffixes.reverse(), inner.steps) };
}

function startsParameters(unit: Unit): boolean {
  const next = unit.tokens.peek();
  if (next === ")" || next === "...") return true;
  return next === "[" ? unit.tokens.peekKind(2) === "string" : startsType(unit, 1);
}

function readArraySuffix(unit: Unit, decays: boolean): Derivation {
  const { tokens } = unit;
  const token = tokens.at;
  let length: number | undefined;
  // A parameter's length means nothing, and may be `static 4` or the name of another parameter.
  if (decays && (tokens.peekKind() !== "number" || tokens.peek(2) !== "]")) tokens.skipBrackets();
  else {
    tokens.next();
    if (!tokens.is("]")) length = readInteger(unit, "an array's length", 0, limits.objectSize);
    tokens.expect("]");
  }
  const apply = (element: Type): Type => {
    if (element.kind !== "void" && element.kind !== "function") return arrayOf(element, length);
    throw tokens.error(`there are no arrays of ${describeType(element)}`, token);
  };
  return { token, apply };
}

function readParameters(unit: Unit): Derivation {
  const { tokens } = unit;
  const token = tokens.at++;
  const prototyped = !tokens.is(")");
  const parameters: Parameter[] = [];
  let variadic = false;
  if (tokens.is("void") && tokens.peek() === ")") tokens.next();
  tokens.list(")", () => {
    if (variadic) throw tokens.expected("')'");
    if (tokens.accept("...")) variadic = true;
    else parameters.push(readParameter(unit));
  });
  const types = parameters.map((parameter) => parameter.type);
  const apply = (result: Type): Type => {
    if (result.kind !== "function") return functionType(result, types, { variadic, prototyped });
    throw tokens.error("a function cannot return a function", token);
  };
  return { token, apply, parameters };
}

function readParameter(unit: Unit): Parameter {
  const stated = readLocation(unit.tokens);
  const declarator = readDeclarator(unit, readSpecifiers(unit), true);
  let { type } = declarator;
  if (type.kind === "void")
    throw unit.tokens.error("a parameter cannot be 'void'", declarator.token);
  if (!findAttribute(declarator.attributes, "by_value")) {
    if (type.kind === "array") type = pointerTo(type.element, unit.layout);
    else if (type.kind === "function") type = pointerTo(type, unit.layout);
  }
  unit.derived(type, [declarator.type], declarator.token, 0);
  return { ...declarator, type, location: stated ?? unit.locate(declarator.token) };
}

export function readTypeName(unit: Unit): Type {
  const declarator = readDeclarator(unit, readSpecifiers(unit));
  if (declarator.identifier === "")
    return applyToType(unit, declarator.type, declarator.attributes);
  throw unit.tokens.error(
    `expected a type alone, without ${quote(declarator.identifier)}`,
    declarator.token,
  );
}

/** Reads what `read` declares in a scope of its own. */
export function inScope<T>(unit: Unit, read: () => T): T {
  const outer = unit.scope;
  unit.scope = new Scope(outer);
  const result = read();
  unit.scope = outer;
  return result;
}
