/** A program as JSON, for tools in other languages. docs/dumps.md describes the form. */
import type {
  BlockData,
  Count,
  FunctionDeclaration,
  FunctionDefinition,
  Program,
} from "../core/program.ts";
import type { Field, Type } from "../core/types.ts";
import type { Local, Operand, SsaName } from "../core/values.ts";
import { measuredCounts } from "./counts.ts";
import { formatFloat } from "./dump/print/constants.ts";
import { formatStatement, formatType, gccNaming } from "./dump/print/format.ts";
import { attributesInText } from "./modref.ts";

type Json = null | boolean | number | string | Json[] | JsonObject;

interface JsonObject {
  [key: string]: Json;
}

/** Rises when a change would break a reader of the form. */
const VERSION = 1;
/** The properties of the IR that hold a type. */
const TYPE_KEYS = new Set([
  "type",
  "aliasType",
  "signature",
  "target",
  "element",
  "result",
  "declared",
]);

export function printJson(program: Program): string {
  const encoder = new Encoder();
  const { functions, layout, ...rest } = program;
  const body = {
    functions: functions.map((definition) => encoder.function(definition)),
    ...encoder.properties({ ...rest, declarations: rest.declarations.map(withSummaryAsAttribute) }),
  };
  const document = { format: "midend", version: VERSION, layout, types: encoder.types(), ...body };
  return `${JSON.stringify(document)}\n`;
}

function withSummaryAsAttribute(declaration: FunctionDeclaration): FunctionDeclaration {
  return { ...declaration, attributes: attributesInText(declaration), modref: undefined };
}

/** Numbers what is shared by identity, in the order of first mention. */
class Table<T> {
  readonly items: T[] = [];
  readonly #indexes = new Map<T, number>();

  indexOf(item: T): number {
    let index = this.#indexes.get(item);
    if (index === undefined) this.#indexes.set(item, (index = this.items.push(item) - 1));
    return index;
  }
}

class Encoder {
  readonly #types = new Table<Type>();
  #locals = new Table<Local>();
  #names = new Set<SsaName>();

  function(definition: FunctionDefinition): JsonObject {
    const {
      blocks,
      parameters,
      defaultNames: _names,
      limits: _limits,
      counts: _counts,
      ...header
    } = definition;
    this.#locals = new Table();
    this.#names = new Set();
    const encoded = this.properties(withSummaryAsAttribute(header));
    const counts = measuredCounts(definition);
    encoded["parameters"] = parameters.map((parameter) => this.#locals.indexOf(parameter));
    encoded["blocks"] = blocks.map((block) => this.#block(block, counts?.get(block.id)));
    encoded["names"] = [...this.#names]
      .toSorted((a, b) => a.version - b.version)
      .map((name) => this.#name(name));
    encoded["locals"] = this.#locals.items.map(({ kind: _kind, role: _role, ...local }) =>
      this.properties(local),
    );
    return encoded;
  }

  /** The table grows meanwhile, with the types that its entries mention. */
  types(): JsonObject[] {
    const encoded: JsonObject[] = [];
    for (const type of this.#types.items) {
      const text = formatType(type);
      if (type.kind === "function") {
        const parameters = type.parameters.map((parameter) => this.#types.indexOf(parameter));
        encoded.push({ ...this.properties({ ...type, parameters }), text });
      } else if (type.kind === "record") {
        const { definition, ...variant } = type;
        encoded.push(this.properties({ ...definition, ...variant, text }));
      } else encoded.push(this.properties({ ...type, text }));
    }
    return encoded;
  }

  properties(object: object): JsonObject {
    const encoded: JsonObject = {};
    for (const [key, value] of Object.entries(object)) {
      if (value === undefined) continue;
      if (TYPE_KEYS.has(key)) encoded[key] = this.#types.indexOf(value as Type);
      else if (key === "at" && isField(value)) encoded[key] = value.name;
      else encoded[key] = this.#value(value);
    }
    return encoded;
  }

  #block({ phis, statements, ...block }: BlockData, count: Count | undefined): JsonObject {
    const { predecessors } = block;
    const encode = (list: BlockData["statements"]): JsonObject[] =>
      list.map(({ id: _id, ...statement }) =>
        this.properties({ ...statement, text: formatStatement(statement, { predecessors }) }),
      );
    return {
      ...this.properties({ ...block, count }),
      phis: encode(phis),
      statements: encode(statements),
    };
  }

  #name(name: SsaName): JsonObject {
    const { kind: _kind, variable, ...rest } = name;
    const local = variable && this.#locals.indexOf(variable);
    return this.properties({ ...rest, local, text: gccNaming.ssa(name) });
  }

  #value(value: unknown): Json {
    if (typeof value === "bigint") return String(value);
    if (typeof value !== "object" || value === null) return value as Json;
    if (Array.isArray(value)) return value.map((each) => this.#value(each));
    const operand = value as Operand;
    switch (operand.kind) {
      case "ssa":
        this.#names.add(operand);
        return { kind: "ssa", version: operand.version };
      case "local":
        return { kind: "local", index: this.#locals.indexOf(operand) };
      case "float":
        return this.properties({ ...operand, text: formatFloat(operand).trim() });
      default:
        return this.properties(value);
    }
  }
}

/** An initializer's `at` is a member or an index; an inlined location's is a location. */
function isField(value: unknown): value is Field {
  return typeof value === "object" && value !== null && "offset" in value;
}
