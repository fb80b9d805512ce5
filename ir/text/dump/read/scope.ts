/**
 * What the names of one function stand for.
 *
 * The text leaves this open in two ways. `g_12` may be a variable or version 12 of `g`; how it is
 * used decides. And variables can share a name, after inlining or from nested scopes. The SSA names
 * of such variables get their types by inference. In memory they become one volatile variable that
 * is never clobbered, so that no access to one of them is removed on account of another.
 */
import { cTypes } from "../../../core/layout.ts";
import { isAggregate, unqualified, type Type } from "../../../core/types.ts";
import { limits, type Source } from "../../source.ts";
import { formatType } from "../print/format-type.ts";
import { notInSsaForm } from "./faults.ts";
import { standIn } from "./inference.ts";
import { findMentions, type Mention } from "./mentions.ts";
import type { SharedSymbols, SharedVariable } from "./symbols.ts";
import { withoutUid, type Declaration, type FunctionSyntax, type Name } from "./syntax.ts";

export interface SsaBinding {
  readonly kind: "ssa";
  readonly stem: string;
  readonly version: number;
  /** Its first mention. */
  readonly at: number;
  readonly isDefault: boolean;
  readonly type: Type;
  /** The variables that it may be a version of. */
  readonly candidates: readonly Declaration[];
  /** What it points to, if it is a pointer and that is certain. */
  readonly target: Type | undefined;
}

export interface LocalBinding {
  readonly kind: "local";
  readonly declaration: Declaration;
  readonly type: Type;
  /** It stands for every variable of its name. */
  readonly merged: boolean;
}

export type Binding =
  | SsaBinding
  | LocalBinding
  | { readonly kind: "global"; readonly variable: SharedVariable }
  | { readonly kind: "function" | "label"; readonly name: string };

const VERSIONED = /^(.*)_(\d+)$/;

export class Scope {
  readonly syntax: FunctionSyntax;
  readonly shared: SharedSymbols;
  readonly source: Source;
  /** By text, with any `(D)`. */
  readonly bindings = new Map<string, Binding>();
  readonly result: Type;
  readonly #mentions: Map<string, Mention>;
  readonly #byText: Map<string, Declaration[]>;
  /** Under the name that their SSA versions have, which shows no uid. */
  readonly #byStem: Map<string, Declaration[]>;
  readonly #defaults: Map<string, Declaration[]>;
  readonly #labels: ReadonlySet<string>;
  readonly #stems = new Set<string>();

  /** Tells `shared` what the function shows about the file. */
  constructor(syntax: FunctionSyntax, shared: SharedSymbols, source: Source) {
    this.syntax = syntax;
    this.shared = shared;
    this.source = source;
    this.result = syntax.result ?? standIn(`${syntax.name} ()`);
    this.#mentions = findMentions(syntax);
    this.#labels = new Set(syntax.blocks.flatMap(({ labels }) => labels));
    const all = [...syntax.parameters, ...syntax.declarations];
    const variables = all.filter(({ isDefault }) => !isDefault);
    this.#byText = group(variables, ({ name }) => name);
    // Inlining repeats a declaration many times over; one of each type will do.
    const alike = group(
      variables.filter(mayBeRegister),
      ({ name, storage, type }) => `${storage} ${formatType(type)} ${this.plain(name)}`,
    );
    const distinct = [...alike.values()].map(([first]) => first!);
    this.#byStem = group(distinct, ({ name }) => this.plain(name));
    this.#defaults = group(
      all.filter(({ isDefault }) => isDefault),
      ({ name }) => name,
    );

    for (const { type } of [...syntax.parameters, { type: this.result }]) shared.types.share(type);
    for (const [text, { called, register, definitions }] of this.#mentions) {
      if (this.#isDeclared(text) || text.endsWith("(D)") || /^_\d+$/.test(text)) continue;
      if (definitions === 0 && (called || register)) shared.addFunction(this.plain(text), called);
      else if (!register && !this.#labels.has(text)) shared.fileScope.add(text);
    }
  }

  get name(): string {
    return this.syntax.name;
  }

  plain(text: string): string {
    return withoutUid(text, this.syntax.dialect);
  }

  /** Nothing for a name that only debug binds mention. */
  lookUp({ text, isDefault }: Name): Binding | undefined {
    return this.bindings.get(isDefault ? `${text}(D)` : text);
  }

  /** The variables of a name that can have SSA versions. */
  registersNamed(text: string): readonly Declaration[] {
    return this.#byStem.get(this.plain(text)) ?? [];
  }

  /** Call this once every function has its scope. */
  bind(): void {
    const taken = new Set<number>();
    const listed = this.#listedAsSsa();
    const bindSsa = (text: string, mention: Mention): void => {
      const binding = this.#ssa(text, mention.at);
      this.bindings.set(text, binding);
      taken.add(binding.version);
      if (binding.candidates.length > 0) this.#stems.add(binding.stem);
    };
    for (const [text, mention] of this.#mentions) {
      if (this.#mustBeSsa(text, mention)) bindSsa(text, mention);
    }
    // Longer names first: `l_5_2` shows that `l_5` is a variable.
    const rest = [...this.#mentions].filter(([text]) => !this.bindings.has(text));
    for (const [text, mention] of rest.toSorted(([a], [b]) => b.length - a.length)) {
      if (this.#seemsSsa(text, mention, listed, taken)) bindSsa(text, mention);
    }
    for (const [text, mention] of rest) {
      if (!this.bindings.has(text)) this.bindings.set(text, this.#other(text, mention));
    }
  }

  #isDeclared(text: string): boolean {
    return this.#byText.has(text) || this.#byStem.has(VERSIONED.exec(text)?.[1] ?? "");
  }

  #mustBeSsa(text: string, { register, memory, definitions, called }: Mention): boolean {
    if (text.endsWith("(D)")) return true;
    const stem = VERSIONED.exec(text)?.[1];
    const declared = this.#byText.get(text);
    if (stem === undefined || declared?.some((each) => !mayBeTemporary(each))) return false;
    // GCC 11 gives the function that a statement calls no uid.
    const lacksUid = this.syntax.dialect.uid && (!called || definitions > 0);
    if (lacksUid || (stem === "" && !memory)) return true;
    return register && (definitions > 0 || this.#isDeclared(text));
  }

  /** For a name that is only copied, passed or returned. */
  #seemsSsa(
    text: string,
    { memory, definitions, copied }: Mention,
    listed: ReadonlySet<string>,
    taken: ReadonlySet<number>,
  ): boolean {
    const [, stem, version] = VERSIONED.exec(text) ?? [];
    if (stem === undefined || memory || this.#stems.has(text)) return false;
    const isFree = !taken.has(Number(version));
    if (this.#byText.has(text)) return definitions === 1 && isFree && listed.has(text);
    if (!this.#byStem.has(stem)) return definitions === 1 && isFree && stem.includes(".");
    if (this.shared.fileScope.has(text) || this.shared.functions.has(text)) return false;
    return copied ? definitions === 1 && isFree : isFree;
  }

  /** SSA names are declared last, in order of version. */
  #listedAsSsa(): Set<string> {
    const listed = new Set<string>();
    let next = Infinity;
    for (const declaration of this.syntax.declarations.toReversed()) {
      const version = Number(VERSIONED.exec(declaration.name)?.[2]);
      if (!(version < next) || !mayBeTemporary(declaration)) break;
      listed.add(declaration.name);
      next = version;
    }
    return listed;
  }

  #ssa(spelled: string, at: number): SsaBinding {
    const isDefault = spelled.endsWith("(D)");
    const text = isDefault ? spelled.slice(0, -"(D)".length) : spelled;
    const [, stem = "", digits] = VERSIONED.exec(text) ?? [];
    const version = Number(digits);
    if (!(version <= limits.number)) {
      throw this.source.error(at, `'${spelled}' needs a version, of at most ${limits.number}`);
    }
    const [own] = (isDefault ? this.#defaults : this.#byText).get(text) ?? [];
    const parameter = this.#byText.get(own?.parameter ?? "")?.slice(0, 1);
    const candidates = (own ? parameter : this.#byStem.get(stem)) ?? [];
    const types = (own ? [own] : candidates).map(({ type }) => unqualified(type));
    const pointers = types.filter((type) => type.kind === "pointer");
    const target = isUnanimous(pointers) ? pointers[0]!.target : undefined;
    let type = own?.type ?? candidates[0]?.type;
    if (!type || !isUnanimous(types)) {
      type = standIn(`${this.name}::${text}`);
      if (types.length > 0 && pointers.length === types.length) {
        this.shared.types.equate(this.name, type, cTypes(this.shared.layout).voidPointer);
      }
    }
    return { kind: "ssa", stem, version, at, isDefault, type, candidates, target };
  }

  #other(text: string, mention: Mention): Binding {
    const { shared, syntax } = this;
    const name = this.plain(text);
    if (text === "<retval>") {
      const declaration: Declaration = { name, type: this.result, storage: "automatic" };
      return { kind: "local", declaration, type: this.result, merged: false };
    }
    const declared = this.#byText.get(text) ?? [];
    if (declared.length === 0 && mention.addressed && this.#labels.has(text)) {
      return { kind: "label", name: text };
    }
    const isFunction = mention.called || (declared.length === 0 && shared.functions.has(name));
    if (mention.definitions === 0 && (isFunction || (mention.register && this.#stems.has(name)))) {
      shared.addFunction(name, mention.called);
      return { kind: "function", name };
    }
    if (mention.register || mention.called) {
      throw notInSsaForm(this.source, mention.at, `'${text}' has no version`);
    }
    const statics = declared.filter(({ storage }) => storage === "static");
    const locals = declared.filter(({ storage }) => storage !== "static" && storage !== "extern");
    // A variable with SSA versions is not in memory, so one of the declarations is not this one.
    const registers = this.#stems.has(name) && !syntax.dialect.uid ? 1 : 0;
    const inMemory = locals.length - (locals.some(mayBeRegister) ? registers : 0);
    const mayBeGlobal = declared.length > locals.length || shared.fileScope.has(text);
    const mustBeGlobal = mayBeGlobal && !mention.addressed && locals.every(mayBeRegister);
    if (inMemory > 0 && !mustBeGlobal) {
      const merged = inMemory > 1 || mayBeGlobal;
      // Of one register and one aggregate, the aggregate is meant.
      const certain = merged ? undefined : locals.find((each) => !mayBeRegister(each));
      // If a parameter may be meant, starting out with its argument suits a local too.
      const parameter = locals.find(({ storage }) => storage === "parameter");
      const type = certain?.type ?? this.#commonType(text, [...locals, ...statics]);
      return { kind: "local", declaration: certain ?? parameter ?? locals.at(-1)!, type, merged };
    }
    const variable = shared.variable(text, syntax.dialect);
    for (const { type } of statics) variable.declarations.push({ scope: this.name, type });
    variable.isUndeclared ||= statics.length === 0;
    return { kind: "global", variable };
  }

  #commonType(text: string, declarations: readonly Declaration[]): Type {
    const types = declarations.map(({ type }) => type);
    if (isUnanimous(types)) return types[0]!;
    return this.shared.types.leaveOpen(standIn(`${this.name}::${text}`));
  }
}

function mayBeRegister({ type, storage }: Declaration): boolean {
  return (
    (storage === "automatic" || storage === "parameter") && !isAggregate(type) && !type.volatile
  );
}

function mayBeTemporary(declaration: Declaration): boolean {
  return declaration.storage === "automatic" && !isAggregate(declaration.type);
}

function isUnanimous(types: readonly Type[]): boolean {
  return types.length > 0 && types.every((type) => formatType(type) === formatType(types[0]!));
}

export function group<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const members = groups.get(key);
    if (members) members.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
