/** The names that a C file gives to the program's symbols, and the strings that it pools. */
import { builtinNamed } from "../../../builtins/index.ts";
import {
  hasAttribute,
  type FunctionDeclaration,
  type Program,
  type Variable,
} from "../../../core/program.ts";
import { symbolsOf, type Symbols } from "../../../core/symbols.ts";
import type { FunctionSymbol, Global, StringLiteral } from "../../../core/values.ts";
import { quoteBytes } from "../../literals.ts";
import { CTypes, NotInC } from "./types.ts";

/** Hands out distinct identifiers. A prefix keeps users' names apart from keywords and macros. */
export class Identifiers<Key> {
  readonly #byKey = new Map<Key, string>();
  readonly #taken = new Set<string>();

  of(key: Key, prefix: string, name: string): string {
    let identifier = this.#byKey.get(key);
    if (identifier === undefined) {
      identifier = `${prefix}_${name.slice(0, 80).replace(/\W/g, "_")}`;
      while (this.#taken.has(identifier)) identifier += `_${this.#taken.size}`;
      this.#taken.add(identifier);
      this.#byKey.set(key, identifier);
    }
    return identifier;
  }
}

export class Unit {
  readonly symbols: Symbols;
  readonly types: CTypes;
  readonly strings: string[] = [];
  /** What code and initializers mention, by name. */
  readonly mentioned = new Map<string, FunctionDeclaration | Variable>();
  /** The bodies from headers that are called. */
  readonly inlined = new Set<string>();
  readonly #identifiers = new Identifiers<string>();
  readonly #pool = new Map<string, string>();
  readonly #labels = new Identifiers<string>();
  readonly #hasAsm: boolean;

  constructor(program: Program) {
    this.symbols = symbolsOf(program);
    this.types = new CTypes(program.layout);
    this.#hasAsm =
      program.asm.length > 0 ||
      program.functions.some(({ blocks }) =>
        blocks.some(({ statements }) => statements.some(({ kind }) => kind === "asm")),
      );
  }

  identifier({ name, type }: Pick<Variable, "name" | "type">): string {
    if (name === "main" && this.symbols.definition(name)) return name;
    return this.#identifiers.of(`@${name}`, type.kind === "function" ? "f" : "g", name);
  }

  /** The private copy of a body from a header. */
  inlineIdentifier(name: string): string {
    return this.#identifiers.of(`inline ${name}`, "i", name);
  }

  label(owner: string, name: string): string {
    return this.#labels.of(`${owner.length} ${owner} ${name}`, "L", name);
  }

  mention(symbol: FunctionSymbol | Global): string {
    const { name, type } = symbol;
    if (!this.mentioned.has(name)) {
      const known = this.symbols.function(name) ?? this.symbols.variable(name);
      if (known && hasAttribute(known, "hard_register")) {
        throw new NotInC(
          `it uses '${name}', a global variable in the register '${known.assemblerName ?? name}'`,
          "make it an ordinary variable, or a local one that is bound to the register",
        );
      }
      const header = { name, type, linkage: "external", attributes: [], defined: false } as const;
      this.mentioned.set(name, known ?? header);
    }
    return this.identifier(symbol);
  }

  /** What the linker calls a symbol. A private one keeps its name only if asm may refer to it. */
  linkName(symbol: FunctionDeclaration | Variable): string {
    const { name, assemblerName, linkage } = symbol;
    const isNamed = assemblerName !== undefined || (this.#hasAsm && isPlain(name));
    if (linkage === "static" && !isNamed) return this.identifier(symbol);
    const bare = name.replace(/^__builtin_/, "");
    const linked = assemblerName ?? (this.symbols.definition(name) ? name : bare);
    if (isPlain(linked)) return linked;
    // The assembler takes any name in quotes, if it holds none itself and stays on its line.
    const escape = (character: string): string => `.${character.charCodeAt(0).toString(16)}`;
    return `"${linked.replace(/["\\\0-\x1f\x7f]/g, escape)}"`;
  }

  /** Whether a call by this name may come back a second time. */
  returnsTwice(name: string): boolean {
    const attributes = this.symbols.function(name)?.attributes ?? [];
    return (
      attributes.some((attribute) => attribute.name === "returns_twice") ||
      (builtinNamed(name)?.returnsTwice === true && !this.symbols.definition(name))
    );
  }

  /** An array that holds the string. */
  string({ bytes, type }: StringLiteral): string {
    const size = Math.max(type.size, bytes.length);
    if (type.align === 1 && size === bytes.length && bytes.endsWith("\0")) {
      return quoteBytes(bytes.slice(0, -1));
    }
    const rest = `[${size}] __attribute__ ((aligned (${type.align}))) = ${quoteBytes(bytes)};`;
    let name = this.#pool.get(rest);
    if (!name) {
      this.#pool.set(rest, (name = `string${this.#pool.size}`));
      this.strings.push(`static const char ${name}${rest}`);
    }
    return name;
  }
}

function isPlain(name: string): boolean {
  return /^[A-Za-z_][\w.$]*$/.test(name);
}

/** A C string literal for a name or other text. */
export function quote(text: string): string {
  return quoteBytes(/[^\0-\xff]/.test(text) ? Buffer.from(text).toString("latin1") : text);
}
