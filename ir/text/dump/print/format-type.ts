/** Types as GCC's dumps spell them: `char * *`, `int[4] *`, `int (*<T3d3>) (int)`. */
import type { FunctionType, IntegerType, PointerType, Type } from "../../../core/types.ts";

const spellings = new WeakMap<Type, string>();

/** A type as a dump spells it, such as `const char *`. */
export function formatType(type: Type): string {
  let text = spellings.get(type);
  if (text === undefined) spellings.set(type, (text = spell(type)));
  return text;
}

/** `int a[2][3]`: a variable's dimensions follow its name. */
export function formatDeclarator(type: Type, name: string): string {
  const { element, dimensions } = splitArray(type);
  return `${formatType(element)} ${name}${dimensions}`;
}

function spell(type: Type): string {
  const qualifiers = `${type.const ? "const " : ""}${type.volatile ? "volatile " : ""}`;
  switch (type.kind) {
    case "void":
      return qualifiers + (type.alias ?? "void");
    case "integer":
      return qualifiers + (type.alias ?? (type.name || unnamedInteger(type)));
    case "float":
    case "unknown":
      return qualifiers + (type.alias ?? type.name);
    case "vector":
      return qualifiers + (type.alias ?? `vector(${type.length}) ${formatType(type.element)}`);
    case "complex": {
      const isBuiltin = type.element.kind === "float" || type.element.name === "int";
      const keyword = isBuiltin ? "complex" : "__complex__";
      return qualifiers + (type.alias ?? `${keyword} ${formatType(type.element)}`);
    }
    case "record":
      return `${qualifiers}${type.definition.keyword} ${type.alias ?? type.definition.tag}`;
    case "pointer":
      return spellPointer(type);
    case "array": {
      const { element, dimensions } = splitArray(type);
      return formatType(element) + dimensions;
    }
    case "function":
      return `${formatType(type.result)} ${type.alias ?? serial(type)} ${parameterList(type)}`;
  }
}

const widthNames: Readonly<Record<number, string>> = {
  8: "char",
  16: "short",
  32: "int",
  64: "long",
};

function unnamedInteger({ flavour, signed, bits }: IntegerType): string {
  if (flavour === "enum") return "<unnamed type>";
  const sign = signed ? "signed" : "unsigned";
  if (flavour === "bool") return `<${sign}-boolean:${bits}>`;
  if (bits === 128) return signed ? "int128_t" : "uint128_t";
  return widthNames[bits] ? `${sign} ${widthNames[bits]}` : `<unnamed-${sign}:${bits}>`;
}

function spellPointer(type: PointerType): string {
  const { target } = type;
  if (target.kind === "function") {
    const name = type.alias ?? serial(target);
    return `${formatType(target.result)} (*${name}) ${parameterList(target)}`;
  }
  let text = `${formatType(target)} *`;
  if (type.const) text += " const";
  if (type.volatile) text += " volatile";
  if (type.restrict) text += " restrict";
  return target.mayAlias ? `${text} {ref-all}` : text;
}

function splitArray(type: Type): { element: Type; dimensions: string } {
  let dimensions = "";
  for (; type.kind === "array"; type = type.element) dimensions += `[${type.length ?? ""}]`;
  return { element: type, dimensions };
}

function parameterList({ parameters, variadic, prototyped }: FunctionType): string {
  if (!prototyped) return "()";
  if (parameters.length === 0) return variadic ? "()" : "(void)";
  return `(${parameters.map(formatType).join(", ")}${variadic ? ", ..." : ""})`;
}

/** GCC numbers the types that have no name. A hash stands in, which is the same on every run. */
function serial(type: FunctionType): string {
  let hash = 0;
  for (const character of formatType(type.result) + parameterList(type)) {
    hash = (hash * 31 + character.charCodeAt(0)) % 0xf00;
  }
  return `<T${(0x100 + hash).toString(16)}>`;
}
