/** Writes a program as `.gimple` text, which `parseGimple` reads back as the same program. */
import type { DataLayout } from "../../../core/layout.ts";
import type { Location } from "../../../core/location.ts";
import {
  defaultSemantics,
  ENTRY,
  type Attribute,
  type DiagnosticPragma,
  type FunctionDeclaration,
  type FunctionDefinition,
  type Initializer,
  type InitializerList,
  type Program,
  type Semantics,
  type Variable,
} from "../../../core/program.ts";
import { forEachOperand, walkOperand } from "../../../core/operands.ts";
import type { Operand } from "../../../core/values.ts";
import { symbolsOf, type Symbols } from "../../../core/symbols.ts";
import {
  functionType,
  isAggregate,
  sameType,
  unqualified,
  type Type,
} from "../../../core/types.ts";
import { measuredCounts } from "../../counts.ts";
import { quoteBytes, quoteText } from "../../literals.ts";
import { flagFor, identical, readersAttributes, withoutConst } from "../conventions.ts";
import { identifierFor, nameOf, synonyms } from "../names.ts";
import { BodyPrinter, formatCount } from "./body.ts";
import { LocalSpelling, type FileNames } from "./locals.ts";
import { OperandPrinter } from "./operands.ts";
import { formatAttributes, TypePrinter } from "./types.ts";
import { baseLayout } from "../read/directives.ts";
import { attributesInText } from "../../modref.ts";

export interface PrintOptions {
  /** Also write source positions and diagnostic pragmas. */
  readonly locations?: boolean;
}

export function printGimple(program: Program, options: PrintOptions = {}): string {
  const symbols = symbolsOf(program);
  const file = fileNames(symbols, options, findMadeConst(program.variables, program.functions));
  const pragmas = [layoutPragma(program.layout)];
  if (options.locations) {
    pragmas.push("#pragma midend locations");
    for (const pragma of program.pragmas) pragmas.push(formatPragma(pragma, file));
  }
  const declarations = program.declarations.map(
    (each) => `${file.prefix(each.location)}${prototype(each, file, symbolAttributes(each))};`,
  );

  // C wants a name declared before its use, and so does `gcc -fgimple`.
  const declared = new Set(program.declarations.map((each) => each.name));
  const forward: string[] = [];
  const declareAhead = (mentioned: Set<string>): void => {
    for (const name of mentioned) {
      if (declared.has(name)) continue;
      declared.add(name);
      const [variable, definition] = [symbols.variable(name), symbols.definition(name)];
      if (definition) forward.push(`${prototype(definition, file, [])};`);
      else if (variable) forward.push(`${variableHead(variable, file, true)};`);
    }
    mentioned.clear();
  };
  const constants = new OperandPrinter(file, symbols);
  const variables = program.variables.map((variable) => {
    const { name, initializer, location } = variable;
    const type = file.madeConst.get(name) ?? variable.type;
    const head = file.prefix(location) + variableHead(variable, file, false);
    declared.add(variable.name);
    const value = initializer
      ? ` = ${formatInitializer(initializer, type, constants, file, "", true)}`
      : "";
    declareAhead(constants.mentioned);
    return `${head}${value};`;
  });
  const functions = program.functions.map((definition) => {
    const { text, mentioned } = formatFunction(definition, symbols, file);
    declared.add(definition.name);
    declareAhead(mentioned);
    return text;
  });
  const asm = program.asm.map((text) => `__asm__ (${quoteText(text)});`);
  const sections = [
    pragmas,
    file.types.definitions(),
    declarations.concat(forward),
    variables,
    asm,
  ];
  const texts = sections
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`);
  return texts.concat(functions).join("\n");
}

/** One function alone, without the types and symbols that it needs. */
export function printGimpleFunction(
  definition: FunctionDefinition,
  program: Program,
  options: PrintOptions = {},
): string {
  const symbols = symbolsOf(program);
  const madeConst = findMadeConst(program.variables, [definition]);
  return formatFunction(definition, symbols, fileNames(symbols, options, madeConst)).text;
}

/** A pass that finds a variable read-only leaves the statements that use it as they are. */
function findMadeConst(
  variables: readonly Variable[],
  functions: readonly FunctionDefinition[],
): Map<string, Type> {
  const candidates = variables.filter(({ type }) => withoutConst(type) !== type);
  const used = new Map<string, Type>();
  const note = (operand: Operand): void => {
    if (operand.kind === "global" && !used.has(operand.name)) used.set(operand.name, operand.type);
  };
  for (const { blocks } of candidates.length > 0 ? functions : []) {
    for (const { phis, statements } of blocks) {
      for (const each of [...phis, ...statements]) {
        forEachOperand(each, (operand) => walkOperand(operand, note));
      }
    }
  }
  return new Map(
    candidates.flatMap(({ name, type, initializer }) => {
      const seen = used.get(name) ?? (isAggregate(type) ? initializer?.type : undefined);
      return seen && identical(seen, withoutConst(type)) ? [[name, seen]] : [];
    }),
  );
}

function fileNames(
  symbols: Symbols,
  { locations }: PrintOptions,
  madeConst: FileNames["madeConst"],
): FileNames {
  const locals = new Set<string>();
  const isSymbol = (identifier: string): boolean => {
    const name = nameOf(identifier);
    return (
      (symbols.variable(name) ?? symbols.function(name)) !== undefined &&
      identifierFor(name) === identifier
    );
  };
  const isFree = (identifier: string): boolean =>
    !isSymbol(identifier) &&
    !locals.has(identifier) &&
    !locals.has(identifier.replace(/_\d+$/, ""));
  const files = new Map<string, string>();
  const position = ({ file, line, column, range, inlined }: Location): string => {
    if (!files.has(file)) files.set(file, quoteText(file));
    const text = `${files.get(file)}:${line}:${column}${range ? ` (${range[0]}-${range[1]})` : ""}`;
    return inlined ? `${text} in ${quoteText(inlined.from)} at ${position(inlined.at)}` : text;
  };
  const prefix = (location: Location | undefined): string =>
    locations && location ? `[${position(location)}] ` : "";
  return { types: new TypePrinter(symbols.layout, isFree), locals, isSymbol, madeConst, prefix };
}

export function layoutPragma(layout: DataLayout): string {
  return `#pragma midend layout ${formatLayout(layout)}`;
}

function formatLayout(layout: DataLayout): string {
  const { target, ...base } = baseLayout(layout.target);
  const name =
    target === layout.target || /^[a-z]\w*$/.test(layout.target)
      ? layout.target
      : quoteText(layout.target);
  const keys = (Object.keys(base) as (keyof typeof base)[]).filter(
    (key) => layout[key] !== base[key],
  );
  return [name, ...keys.map((key) => `${key}=${layout[key]}`)].join(" ");
}

function formatPragma({ location, action, option }: DiagnosticPragma, file: FileNames): string {
  const rest = option === undefined ? "" : ` ${quoteText(option)}`;
  return `#pragma midend diagnostic ${file.prefix(location)}${action}${rest}`;
}

function formatAttribute({ name, arguments: values }: Attribute): string {
  const plain = /^[A-Za-z_]\w*$/.test(name);
  const reserved =
    readersAttributes.has(name) ||
    name === "value_type" ||
    /^__.+__$/.test(name) ||
    synonyms.has(name);
  const word = !plain ? identifierFor(name) : reserved ? `${name}$$` : name;
  const texts = values.map((value, i) => {
    if (typeof value === "number") return `${BigInt(Math.trunc(value))}`;
    const isWord =
      i === 0 &&
      (name === "format" || name === "access") &&
      /^\w+$/.test(value) &&
      !/^\d/.test(value);
    return isWord ? value : quoteText(value);
  });
  return values.length > 0 ? `${word}(${texts.join(", ")})` : word;
}

function symbolAttributes(symbol: FunctionDeclaration | Variable): string[] {
  const texts = attributesInText(symbol).map(formatAttribute);
  return symbol.linkage === "inline-only" ? [...texts, "inline_only"] : texts;
}

function assemblerName({ assemblerName: name }: FunctionDeclaration | Variable): string {
  return name === undefined ? "" : ` __asm__ (${quoteText(name)})`;
}

function prototype(
  declaration: FunctionDeclaration,
  { types }: FileNames,
  attributes: string[],
): string {
  const storage = declaration.linkage === "static" ? "static " : "";
  const text = types.declare(declaration.type, identifierFor(declaration.name));
  return storage + text + assemblerName(declaration) + formatAttributes(attributes);
}

function variableHead(variable: Variable, { types, madeConst }: FileNames, ahead: boolean): string {
  const { name, type, linkage, defined, displayName, initializer } = variable;
  const storage = linkage === "static" ? "static " : ahead || !defined ? "extern " : "";
  const attributes = ahead ? [] : symbolAttributes(variable);
  if (displayName !== undefined) attributes.push(`display_name(${quoteText(displayName)})`);
  if (madeConst.has(name)) attributes.push("made_const");
  if (!defined && (linkage === "static" || initializer)) attributes.push("declared_only");
  return (
    storage +
    types.declare(type, identifierFor(name)) +
    assemblerName(variable) +
    formatAttributes(attributes)
  );
}

function semanticsFlags(semantics: Semantics): string[] {
  const keys = Object.keys(defaultSemantics) as (keyof Semantics)[];
  // This one sets four others, so it goes first and they are then stated against it.
  const unsafe = semantics.unsafeMathOptimizations;
  const implied = unsafe
    ? {
        ...defaultSemantics,
        unsafeMathOptimizations: true,
        associativeMath: true,
        reciprocalMath: true,
        signedZeros: false,
        trappingMath: false,
      }
    : defaultSemantics;
  const stated = keys.filter((key) => semantics[key] !== implied[key]);
  if (unsafe) stated.unshift("unsafeMathOptimizations");
  return stated.map((key) => `"${semantics[key] ? "" : "no-"}${flagFor(key)}"`);
}

function formatFunction(
  definition: FunctionDefinition,
  symbols: Symbols,
  file: FileNames,
): { text: string; mentioned: Set<string> } {
  const { name, type, parameters, startwith, linkage, location } = definition;
  const spelling = new LocalSpelling(definition, file);
  const operands = new OperandPrinter(file, symbols, spelling);

  const attributes = symbolAttributes(definition);
  const flags = semanticsFlags(definition.semantics);
  if (flags.length > 0) attributes.push(`optimize(${flags.join(", ")})`);
  const prototyped = type.prototyped || type.variadic || parameters.length > 0;
  const shown = functionType(
    type.result,
    parameters.map((each) => each.type),
    { variadic: type.variadic, prototyped },
  );
  if (!identical(shown, type)) attributes.push(`function_type(${file.types.name(type)})`);
  const specifier = ["ssa"];
  if (startwith !== undefined) specifier.push(`startwith (${quoteText(startwith)})`);
  const counts = measuredCounts(definition);
  if (counts) specifier.push(formatCount(counts.get(ENTRY)!));
  else if (definition.blocks[0]!.successors[0]?.probability === 1)
    specifier.push("guessed_local(1073741824)");

  const list = file.types.parameterList(
    shown,
    parameters.map((each) => spelling.parameter(each)),
  );
  const marker = `__GIMPLE (${specifier.join(", ")})${formatAttributes(attributes)}`;
  const declarator = `${identifierFor(name)} ${list}`;
  const result = file.types.name(type.result);
  const whole = file.types.declare(type.result, declarator);
  // Where the result is a pointer, C has no room for a specifier between it and the name.
  const head = /[*[(]/.test(result) ? `${marker}\n${whole}` : `${result} ${marker}\n${declarator}`;
  const storage = linkage === "static" ? "static " : "";
  const label =
    definition.assemblerName === undefined ? "" : `${prototype(definition, file, [])};\n`;

  const declarations = spelling.declarations();
  if (declarations.length > 0) declarations.push("");
  const lines = declarations.concat(
    new BodyPrinter(definition, symbols, file, operands, counts).print(),
  );
  const text = `${label}${file.prefix(location)}${storage}${head}\n{\n${lines.join("\n")}\n}\n`;
  return { text, mentioned: operands.mentioned };
}

const LINE_WIDTH = 90;

/** At the top, `T a[]` would take its length from the initializer, so there its type is stated. */
function formatInitializer(
  value: Initializer,
  slot: Type,
  operands: OperandPrinter,
  file: FileNames,
  indent: string,
  atTop = false,
): string {
  const fits =
    identical(value.type, slot) && !(atTop && slot.kind === "array" && slot.length === undefined);
  if (value.kind === "list") {
    const list = formatList(value, operands, file, indent);
    return fits ? list : `(${file.types.name(value.type)}) ${list}`;
  }
  if (value.kind === "string") {
    const { bytes, type } = value;
    const isChars =
      fits && type.kind === "array" && type.element.kind === "integer" && type.element.size === 1;
    if (isChars && bytes.endsWith("\0") && (type.length ?? Infinity) >= bytes.length)
      return quoteBytes(bytes.slice(0, -1));
    if (isChars && bytes.length === type.length) return quoteBytes(bytes);
    return `__BYTES <${file.types.name(type)}> (${quoteBytes(bytes)})`;
  }
  const natural = identical(value.type, unqualified(slot));
  if (
    value.kind === "int" &&
    natural &&
    value.type.bits <= 64 &&
    (value.type.bits > 1 || value.value >= 0n)
  ) {
    return value.value >= 2n ** 63n ? `${value.value}u` : `${value.value}`;
  }
  const text = operands.operand(value, sameType(value.type, slot) ? slot : undefined);
  // The reader takes a cast's result to the slot's type, as C does.
  if (value.kind === "address" && !natural && (text[0] === "(" || !sameTarget(value.type, slot))) {
    return `__extension__ (void *) ${text}`;
  }
  return value.kind === "float" && natural ? text.replace(/^_Literal \(.*\) (?=-\d)/, "") : text;
}

/** Whether C lets a pointer of one type initialize one of the other. */
function sameTarget(a: Type, b: Type): boolean {
  if (a.kind !== "pointer" || b.kind !== "pointer") return true;
  const [first, second] = [unqualified(a.target), unqualified(b.target)];
  return first.kind === "void" || second.kind === "void" || identical(first, second);
}

function formatList(
  { type, entries }: InitializerList,
  operands: OperandPrinter,
  file: FileNames,
  indent: string,
): string {
  let next = 0;
  const inner = `${indent}  `;
  const items = entries.map(({ at, repeat = 1, value }) => {
    if (typeof at !== "number") {
      return `.${identifierFor(at.name)} = ${formatInitializer(value, at.type, operands, file, inner)}`;
    }
    const designator =
      repeat > 1 ? `[${at} ... ${at + repeat - 1}] = ` : at === next ? "" : `[${at}] = `;
    next = at + repeat;
    const element = type.kind === "array" || type.kind === "vector" ? type.element : type;
    return designator + formatInitializer(value, element, operands, file, inner);
  });
  if (items.length === 0) return "{}";
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + item.length < LINE_WIDTH)
      lines[lines.length - 1] = `${last}, ${item}`;
    else lines.push(item);
  }
  if (lines.length === 1 && lines[0]!.length < LINE_WIDTH) return `{ ${lines[0]} }`;
  return `{\n${inner}${lines.join(`,\n${inner}`)}\n${indent}}`;
}
