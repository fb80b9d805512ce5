/** Typedefs, variables with static storage and the heads of functions. */
import { printable } from "../../../core/printable.ts";
import type { Location } from "../../../core/location.ts";
import type { Attribute, FunctionDeclaration, Variable } from "../../../core/program.ts";
import {
  functionType,
  qualified,
  sameType,
  withQualifier,
  type Type,
} from "../../../core/types.ts";
import type { FunctionSymbol, Global } from "../../../core/values.ts";
import { quote } from "../../lexer.ts";
import { readersAttributes, withoutConst } from "../conventions.ts";
import { describeType } from "./describe.ts";
import { nameOf } from "../names.ts";
import { applyToType, findAttribute, type WrittenAttribute } from "./attributes.ts";
import { readInitializer } from "./initializers.ts";
import type { Declarator, Specifiers } from "./types.ts";
import type { Unit } from "./unit.ts";
import { annotationsFromText, attributesInText } from "../../modref.ts";

/** Declares anything but an automatic variable, and reads its initializer if one follows. */
export function declare(
  unit: Unit,
  specifiers: Specifiers,
  declarator: Declarator,
  stated?: Location,
): void {
  if (declarator.identifier === "") throw unit.tokens.expected("a name to declare");
  if (specifiers.storage === "typedef") declareType(unit, declarator);
  else if (declarator.type.kind === "function")
    declareFunction(unit, specifiers, declarator, stated);
  else declareVariable(unit, specifiers, declarator, stated);
}

function declareType(
  unit: Unit,
  { identifier, token, attributes, type: written }: Declarator,
): void {
  let type = applyToType(unit, written, attributes);
  const own =
    identifier === "sizetype" ? unit.c.sizetype : identifier === "ssizetype" && unit.c.ssizetype;
  // GCC needs a typedef for the types of its own that it cannot read.
  type = own && sameType(own, type) ? own : qualified(type, { alias: nameOf(identifier) });
  const earlier = unit.scope.names.get(identifier);
  if (earlier?.kind === "type" && !sameType(earlier.type, type)) {
    throw unit.twice(
      `${quote(identifier)} is declared as two different types`,
      token,
      earlier.token,
    );
  }
  unit.bind(identifier, { kind: "type", type: unit.derived(type, [written], token, 0), token });
}

function mergeAttributes(
  earlier: readonly Attribute[] = [],
  written: readonly WrittenAttribute[],
): Attribute[] {
  const key = (attribute: Attribute): string =>
    JSON.stringify([attribute.name, attribute.arguments]);
  const known = new Set(earlier.map(key));
  const own = written
    .filter((attribute) => !readersAttributes.has(attribute.word) && !known.has(key(attribute)))
    .map((attribute) => ({ name: attribute.name, arguments: attribute.arguments }));
  return [...earlier, ...own];
}

function compatible(a: Type, b: Type): boolean {
  if (
    a.kind === "array" &&
    b.kind === "array" &&
    (a.length === undefined || b.length === undefined)
  ) {
    return sameType(a.element, b.element);
  }
  if (a.kind === "function" && b.kind === "function" && !(a.prototyped && b.prototyped)) {
    return sameType(a.result, b.result);
  }
  return sameType(a, b);
}

function checkAgainstEarlier(unit: Unit, name: string, type: Type, token: number): void {
  const earlier = unit.functions.get(name) ?? unit.variables.get(name);
  if (!earlier) unit.declaredAt.set(name, token);
  else if (!compatible(earlier.type, type)) {
    const types = `${describeType(type)} here and ${describeType(earlier.type)} before`;
    throw unit.twice(`${quote(name)} has the type ${types}`, token, unit.declaredAt.get(name)!);
  }
}

export function noteDefinition(unit: Unit, name: string, token: number): void {
  const earlier = unit.definedAt.get(name);
  if (earlier !== undefined) throw unit.twice(`${quote(name)} is defined twice`, token, earlier);
  unit.definedAt.set(name, token);
}

export function declareFunction(
  unit: Unit,
  { storage }: Specifiers,
  declarator: Declarator,
  stated: Location | undefined,
): FunctionDeclaration {
  const { identifier, token, attributes } = declarator;
  const name = nameOf(identifier);
  let type = findAttribute(attributes, "function_type")?.type ?? declarator.type;
  if (type.kind !== "function")
    throw unit.tokens.error("a function needs a function's type", token);
  checkAgainstEarlier(unit, name, type, token);
  const earlier = unit.functions.get(name);
  if (earlier && !type.prototyped && type.parameters.length === 0 && earlier.type.prototyped) {
    type = earlier.type;
  }
  const has = (word: string): boolean => findAttribute(attributes, word) !== undefined;
  const inlineOnly =
    has("inline_only") || (storage === "extern" && has("inline") && has("gnu_inline"));
  const declaration: FunctionDeclaration = {
    name,
    type,
    linkage:
      storage === "static"
        ? "static"
        : inlineOnly
          ? "inline-only"
          : (earlier?.linkage ?? "external"),
    ...annotationsFromText(mergeAttributes(earlier && attributesInText(earlier), attributes)),
    assemblerName: declarator.assemblerName ?? earlier?.assemblerName,
    location: stated ?? unit.locate(token),
  };
  unit.functions.set(name, declaration);
  unit.bind(identifier, {
    kind: "symbol",
    symbol: printable({ kind: "function", type, name }),
    token,
  });
  return declaration;
}

/** As in old C, and in `gcc -fgimple`, a call can declare `int f ()`. */
export function declareImplicitly(unit: Unit, identifier: string, token: number): FunctionSymbol {
  unit.warn(
    `implicit declaration of function ${quote(identifier)}${unit.suggest(identifier)}`,
    token,
  );
  const type = functionType(unit.c.int, [], { prototyped: false });
  const declarator = { identifier, token, type, attributes: [] };
  const { name, type: merged } = declareFunction(
    unit,
    { type: unit.c.int, attributes: [] },
    declarator,
    undefined,
  );
  return printable({ kind: "function", type: merged, name });
}

function declareVariable(
  unit: Unit,
  { storage }: Specifiers,
  declarator: Declarator,
  stated: Location | undefined,
): void {
  const { tokens } = unit;
  const { identifier, token, attributes } = declarator;
  let name = nameOf(identifier);
  let displayName = findAttribute(attributes, "display_name")?.arguments[0]?.toString();
  if (storage === "static" && unit.scope !== unit.fileScope) {
    displayName ??= name;
    const stem = name;
    do name = `${stem}.${unit.serial++}`;
    while (unit.declaredAt.has(name));
  }
  let { type } = declarator;
  if (findAttribute(attributes, "may_alias")) type = qualified(type, { mayAlias: true });
  checkAgainstEarlier(unit, name, type, token);
  const earlier = unit.variables.get(name);
  if (earlier && type.kind === "array" && type.length === undefined) type = earlier.type;
  displayName ??= earlier?.displayName;
  const isMadeConst = findAttribute(attributes, "made_const") !== undefined;
  const declared = type;
  if (isMadeConst) type = withoutConst(type);
  const bind = (): void => {
    const symbol: Global = printable({
      kind: "global",
      type,
      name,
      ...(displayName !== undefined && { displayName }),
    });
    unit.bind(identifier, { kind: "symbol", symbol, token });
  };
  bind();
  let initializer = earlier?.initializer;
  const initialized = tokens.accept("=");
  if (initialized) {
    noteDefinition(unit, name, token);
    ({ type, initializer } = readInitializer(unit, type));
    bind();
  }
  if (isMadeConst) type = sameType(declared, type) ? declared : withQualifier(type, "const");
  const undefinedHere =
    findAttribute(attributes, "declared_only") ?? (storage === "extern" && !initialized);
  const variable: Variable = {
    name,
    type,
    linkage:
      storage === "static"
        ? "static"
        : findAttribute(attributes, "inline_only")
          ? "inline-only"
          : (earlier?.linkage ?? "external"),
    attributes: mergeAttributes(earlier?.attributes, attributes),
    assemblerName: declarator.assemblerName ?? earlier?.assemblerName,
    location: stated ?? unit.locate(token),
    defined: !undefinedHere || (earlier?.defined ?? false),
    initializer,
    displayName,
  };
  // Variables stand in the order of their last declarations, so a forward one does not count.
  unit.variables.delete(name);
  unit.variables.set(name, variable);
}
