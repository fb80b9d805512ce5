/**
 * Reads GCC's own tree dumps. What a dump leaves out is inferred where it is certain, and is
 * otherwise unknown in a way that keeps passes safe. docs/dumps.md lists what is lost.
 *
 * The text is cut into function bodies and parsed. Then names are bound, types are inferred over
 * all functions together, and each function is built and verified.
 */
import { InputError, type Note } from "../../../support/diagnostic.ts";
import { x86_64 } from "../../../core/layout.ts";
import {
  defaultSemantics,
  emptyProgram,
  hasAttribute,
  type FunctionHeader,
  type Program,
  type Semantics,
} from "../../../core/program.ts";
import { symbolsOf } from "../../../core/symbols.ts";
import { functionType, voidType } from "../../../core/types.ts";
import { Numbering } from "../../numbering.ts";
import type { ReadOptions } from "../../source.ts";
import { FunctionBuilder } from "./build-function.ts";
import { gatherEvidence } from "./evidence.ts";
import { WHICH_DUMP } from "./faults.ts";
import { findFunctions, type Outline } from "./outline.ts";
import { parseFunction } from "./parse-function.ts";
import { PastedSource } from "./pasted.ts";
import { group, Scope } from "./scope.ts";
import { SharedSymbols } from "./symbols.ts";
import { statementsOf } from "./syntax.ts";
import { Variables } from "./variables.ts";
import { annotationsFromText } from "../../modref.ts";

export { looksLikeDump } from "./recognize.ts";

export function readDump(text: string, options: ReadOptions = {}): Program {
  const source = new PastedSource(text, options.file);
  const numbering = new Numbering(source, options.report);
  const layout = options.layout ?? x86_64;
  const outlines = nameFunctions(findFunctions(source));
  if (outlines.size === 0) {
    const location = { file: source.file, line: 0, column: 0 };
    const notes = [{ message: WHICH_DUMP }];
    throw new InputError({ message: "this dump holds no function body", location, notes });
  }
  const functions = new Set([...outlines.values()].map(({ name }) => name));
  const vocabulary = { layout, functions, records: new Map() };
  const shared = new SharedSymbols(layout);
  for (const name of [...outlines.keys(), ...functions]) shared.addFunction(name, true);

  const scopes = [...outlines].map(
    ([name, outline]) =>
      new Scope(parseFunction(outline, name, vocabulary, source, numbering), shared, source),
  );
  for (const scope of scopes) scope.bind();
  for (const scope of scopes) gatherEvidence(scope);

  const semantics = { ...defaultSemantics, ...options.semantics };
  const builders = scopes.map((scope) => {
    const variables = new Variables(scope, numbering);
    shared.headers.set(scope.name, headerOf(scope, variables, semantics));
    return new FunctionBuilder(scope, variables);
  });
  // While bodies are built, a function is asked only what it is called and how.
  const body = { blocks: [], defaultNames: [], limits: { version: 0, block: 0, statement: 0 } };
  const bodiless = [...shared.headers.values()].map((header) => ({ ...header, ...body }));
  const symbols = symbolsOf({ ...emptyProgram(layout), functions: bodiless });
  const definitions = builders.map((builder) => builder.build(symbols));
  for (const note of notesOn(source, scopes)) options.report?.({ severity: "note", ...note });
  return {
    ...emptyProgram(layout),
    functions: definitions,
    declarations: shared.declarations(),
    variables: shared.variables(),
  };
}

/** Where the program is not all that the text says. */
function notesOn(source: PastedSource, scopes: readonly Scope[]): Note[] {
  const notes: Note[] = [];
  if (source.isDiff) {
    const message = "this is a diff, so the lines that start with '-' are left out";
    notes.push({ message, location: { file: source.file, line: 0, column: 0 } });
  }
  const [first, ...others] = scopes
    .flatMap(({ syntax }) => statementsOf(syntax))
    .filter(({ kind }) => kind === "opaque");
  if (first) {
    const more = others.length > 0 ? `, like ${others.length} more` : "";
    const message = `midend does not know this statement, and keeps it as a barrier${more}`;
    notes.push(source.note(first.at, message));
  }
  return notes;
}

/**
 * Clones of one function are all printed, and called, as `f.constprop`. They get their assembler
 * names, and a call goes to an unknown function, since it may be to any of them.
 */
function nameFunctions(outlines: readonly Outline[]): Map<string, Outline> {
  const byName = group(outlines, ({ name }) => name);
  return new Map(
    outlines.map((outline) => {
      const { name, assemblerName = name } = outline;
      return [byName.get(name)!.length > 1 ? assemblerName : name, outline];
    }),
  );
}

function headerOf(scope: Scope, variables: Variables, semantics: Semantics): FunctionHeader {
  const { name, syntax, shared, bindings } = scope;
  const parameters = syntax.parameters.map((declaration) => variables.local(declaration));
  const returnsValue = (): boolean =>
    statementsOf(syntax).some((statement) => statement.kind === "return" && statement.value);
  const result =
    syntax.result || returnsValue() ? shared.types.resolve(name, scope.result) : voidType;
  // A signature does not show its `...`.
  const variadic =
    shared.functions.get(name)!.arguments > parameters.length ||
    [...bindings.values()].some(
      (binding) => binding.kind === "function" && binding.name === "__builtin_va_start",
    );
  const types = parameters.map(({ type }) => type);
  const type = functionType(result, types, { variadic });
  // Early dumps hold the `extern inline` functions of headers, such as `putchar`.
  const isFromHeader = hasAttribute(syntax, "gnu_inline") && !syntax.hasProfile;
  const linkage = isFromHeader && shared.functions.get(name)!.isCalled ? "inline-only" : "external";
  return { name, type, parameters, semantics, linkage, ...annotationsFromText(syntax.attributes) };
}
