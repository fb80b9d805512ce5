/** What the parts of the reader share: the tokens, the scopes and the program's symbols. */
import { printable } from "../../../core/printable.ts";
import { builtinDeclaration } from "../../../builtins/index.ts";
import type { InputError } from "../../../support/diagnostic.ts";
import { cTypes, type CTypes, type DataLayout } from "../../../core/layout.ts";
import type { Location } from "../../../core/location.ts";
import type { FunctionDeclaration, Variable } from "../../../core/program.ts";
import { didYouMean } from "../../../support/suggest.ts";
import { describeType } from "./describe.ts";
import { unqualified, type Type } from "../../../core/types.ts";
import type { FunctionSymbol, Global, IntConstant, Local } from "../../../core/values.ts";
import { quote, type Tokens } from "../../lexer.ts";
import { Numbering } from "../../numbering.ts";
import { limits, type ReadOptions } from "../../source.ts";
import { predefinedTypes } from "./predefined.ts";

export type Binding = { readonly token: number } & (
  | { readonly kind: "type"; readonly type: Type }
  | { readonly kind: "constant"; readonly value: IntConstant }
  | { readonly kind: "symbol"; readonly symbol: Global | FunctionSymbol }
  /** With `hint`, its SSA names belong to no variable. */
  | { readonly kind: "local"; readonly local: Local; readonly hint?: boolean }
);

export interface Tag {
  readonly type: Type;
  readonly token: number;
}

export class Scope {
  readonly names = new Map<string, Binding>();
  readonly tags = new Map<string, Tag>();
  readonly outer: Scope | undefined;

  constructor(outer?: Scope) {
    this.outer = outer;
  }

  find(identifier: string): Binding | undefined {
    return this.names.get(identifier) ?? this.outer?.find(identifier);
  }

  findTag(identifier: string): Tag | undefined {
    return this.tags.get(identifier) ?? this.outer?.findTag(identifier);
  }
}

export class Unit {
  readonly tokens: Tokens;
  readonly options: ReadOptions;
  readonly layout: DataLayout;
  readonly c: CTypes;
  /** The text gives every location that there is, so none comes from its own lines. */
  readonly statesLocations: boolean;
  readonly numbering: Numbering;
  readonly fileScope: Scope;
  scope: Scope;
  readonly variables = new Map<string, Variable>();
  readonly functions = new Map<string, FunctionDeclaration>();
  /** The token at which a symbol was first declared, and at which it was defined. */
  readonly declaredAt = new Map<string, number>();
  readonly definedAt = new Map<string, number>();
  /** Labels whose address is taken, by function, with the token of the mention. */
  readonly takenLabels = new Map<string, Map<string, number>>();
  /** Numbers the members and static locals that need a name. */
  serial = 0;
  /** The function whose body is being read. */
  currentFunction: string | undefined;
  readonly #depths = new WeakMap<object, number>();

  constructor(tokens: Tokens, layout: DataLayout, statesLocations: boolean, options: ReadOptions) {
    this.tokens = tokens;
    this.options = options;
    this.layout = layout;
    this.c = cTypes(layout);
    this.statesLocations = statesLocations;
    this.numbering = new Numbering(tokens.source, options.report);
    const predefined = new Scope();
    for (const [name, type] of predefinedTypes(layout)) {
      predefined.names.set(name, { kind: "type", type, token: 0 });
    }
    this.scope = this.fileScope = new Scope(predefined);
  }

  /** A builtin, which needs no declaration. */
  builtin(name: string): FunctionSymbol | undefined {
    const type = builtinDeclaration(name, this.layout)?.type;
    return type && printable({ kind: "function", type, name });
  }

  /** The location of what begins at a token, if the text states none for it. */
  locate(token: number): Location | undefined {
    if (this.statesLocations) return undefined;
    return this.tokens.source.locateInBytes(this.tokens.starts[token]!);
  }

  warn(message: string, token: number): void {
    this.options.report?.({ ...this.tokens.note(message, token), severity: "warning" });
  }

  bind(identifier: string, binding: Binding): void {
    const earlier = this.scope.names.get(identifier);
    if (earlier && (earlier.kind !== binding.kind || !/^(type|symbol)$/.test(binding.kind))) {
      throw this.twice(`${quote(identifier)} is declared twice`, binding.token, earlier.token);
    }
    this.scope.names.set(identifier, binding);
  }

  twice(message: string, token: number, earlier: number): InputError {
    return this.tokens.error(message, token, [this.tokens.note("the first is here", earlier)]);
  }

  /** `; did you mean …?` among the names in scope. */
  suggest(identifier: string): string {
    const names: string[] = [];
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.outer) {
      for (const name of scope.names.keys()) names.push(name);
    }
    return identifier.length > 2 ? didYouMean(identifier, names) : "";
  }

  /** Notes that `type` is made from `parts`, and refuses it if it is too deep or too large. */
  derived<T extends Type>(type: T, parts: readonly Type[], token: number, levels: number = 1): T {
    let depth = 0;
    for (const part of parts) {
      if (type.kind === "pointer" && part.kind === "record") continue;
      depth = Math.max(depth, (this.#depths.get(unqualified(part)) ?? 0) + levels);
    }
    this.#depths.set(unqualified(type), depth);
    if (depth > limits.nesting) {
      const message = `this type is nested deeper than the limit of ${limits.nesting} levels`;
      throw this.tokens.error(message, token);
    }
    if (type.size <= limits.objectSize) return type;
    const message = `${describeType(type)} is larger than the limit of 2^49 bytes`;
    throw this.tokens.error(message, token);
  }
}
