/** The locals and SSA names of the function that is being read. */
import { printable } from "../../../core/printable.ts";
import type { Func } from "../../../function/func.ts";
import type { Location } from "../../../core/location.ts";
import { isAggregate, qualified, type Type } from "../../../core/types.ts";
import { local as plainLocal, type Local, type SsaName } from "../../../core/values.ts";
import { quote } from "../../lexer.ts";
import type { Renumber } from "../../numbering.ts";
import { limits } from "../../source.ts";
import { isRegisterType } from "../conventions.ts";
import { describeType } from "./describe.ts";
import { nameOf, versionMark } from "../names.ts";
import { applyToType, findAttribute } from "./attributes.ts";
import type { Declarator } from "./types.ts";
import type { Unit } from "./unit.ts";

interface Known {
  readonly name: SsaName;
  readonly token: number;
  definedAt?: number;
  usedAt?: number;
}

export class LocalNames {
  /** The scalar variables that statements name directly, and that may become SSA names. */
  readonly mentioned = new Set<Local>();
  readonly #addressable = new Set<Local>();
  readonly #unit: Unit;
  readonly #fn: Func;
  readonly #byVersion = new Map<number, Known>();
  readonly #byIdentifier = new Map<string, Known>();
  /** The identifiers that are followed by `(D)` somewhere. */
  readonly #defaults = new Set<string>();
  /** How often each identifier with a version is assigned; more than once for a variable's stem. */
  readonly #assignments = new Map<string, number>();
  /** The one identifier that has a version, or nothing if there are several. */
  readonly #owners = new Map<number, string | undefined>();
  readonly #inSsaForm: boolean;
  readonly #renumber: Renumber;
  /** The versions that stand for those that are too large to keep. */
  readonly #replacements: ReadonlySet<number>;

  /** Looks ahead through the body, so that no temporary takes a version that the text uses. */
  constructor(unit: Unit, fn: Func, start: number, end: number, inSsaForm: boolean) {
    this.#unit = unit;
    this.#fn = fn;
    this.#inSsaForm = inSsaForm;
    const { texts, kinds, starts } = unit.tokens;
    for (let i = start; i < end; i++) {
      const text = texts[i]!;
      const mark = kinds[i] === "name" ? versionMark(text) : -1;
      if (mark < 0) continue;
      if (texts[i + 1] === "(" && texts[i + 2] === "D" && texts[i + 3] === ")")
        this.#defaults.add(text);
      if (mark > 0 && inSsaForm) this.#countAssignments(text, mark, i);
      const version = Number(text.slice(mark + 1));
      const owner = this.#owners.get(version);
      if (owner !== text) this.#owners.set(version, this.#owners.has(version) ? undefined : text);
    }
    const length = starts[end - 1]! - starts[start]!;
    const { renumber, replacements } = unit.numbering.of(
      "SSA version",
      this.#owners.keys(),
      length,
    );
    this.#renumber = renumber;
    this.#replacements = replacements;
  }

  #countAssignments(text: string, mark: number, token: number): void {
    const { texts } = this.#unit.tokens;
    const add = (identifier: string, count: number): void =>
      void this.#assignments.set(identifier, (this.#assignments.get(identifier) ?? 0) + count);
    if (texts[token + 1] === "=") add(text, 1);
    if (texts[token - 1] === "&" && this.#unit.tokens.kinds[token - 2] === "punctuation")
      add(text, 2);
    add(text.slice(0, mark), 2);
  }

  temporary(type: Type): SsaName {
    let version = this.#fn.versionLimit;
    while (this.#owners.has(version) || this.#replacements.has(version)) version++;
    return this.#fn.newName(type, undefined, version);
  }

  /** Whether a name is one of the text's, and not a temporary. */
  isWritten(name: SsaName): boolean {
    return this.#byVersion.get(name.version)?.name === name;
  }

  /** Declares a parameter, an automatic variable or an SSA name. */
  declare(
    declarator: Declarator,
    location: Location | undefined,
    kind: "parameter" | "register" | "auto",
  ): Local | undefined {
    const unit = this.#unit;
    const { identifier, token, attributes } = declarator;
    const register = kind === "register" ? declarator.assemblerName : undefined;
    let type = applyToType(unit, declarator.type, attributes);
    if (register) type = qualified(type, { volatile: true });
    const addressable = findAttribute(attributes, "addressable") !== undefined;
    const mark = kind === "parameter" || addressable ? -1 : versionMark(identifier);
    if (mark >= 0 && this.#declaresName(identifier, mark, type, kind === "register")) {
      const base = unit.scope.find(identifier.slice(0, mark));
      const from =
        base?.kind === "local" && !base.hint ? base.local : nameOf(identifier.slice(0, mark));
      const earlier = this.#byIdentifier.get(identifier);
      if (earlier) throw unit.twice(`${quote(identifier)} is declared twice`, token, earlier.token);
      this.#make(token, mark, type, from === "" ? undefined : from);
      return undefined;
    }
    const isParameter =
      kind === "parameter" || findAttribute(attributes, "parameter") !== undefined;
    const local: Local = printable({
      ...plainLocal(nameOf(identifier), type, isParameter, location),
      ...(register && { register }),
      ...(findAttribute(attributes, "nonstring") && { nonstring: true }),
      ...(findAttribute(attributes, "self_initialized") && { selfInitialized: true }),
    });
    if (addressable) this.#addressable.add(local);
    if (identifier)
      unit.bind(identifier, {
        kind: "local",
        local,
        hint: kind === "register" && !register,
        token,
      });
    return local;
  }

  /** `int t_3;` is a variable, as in GCC, unless the function treats it just like an SSA name. */
  #declaresName(identifier: string, mark: number, type: Type, isRegister: boolean): boolean {
    if (isAggregate(type) || type.volatile) return false;
    if (isRegister || mark === 0) return true;
    const sole = this.#owners.get(Number(identifier.slice(mark + 1))) === identifier;
    return this.#inSsaForm && sole && this.#assignments.get(identifier) === 1;
  }

  /** Notes that a statement reads or writes a local as a whole. */
  mention(local: Local): void {
    if (isRegisterType(local.type) && !this.#addressable.has(local)) this.mentioned.add(local);
  }

  /** Whether the identifier at a token is an SSA name that has no type so far. */
  isUntyped(token: number): boolean {
    const { tokens, scope } = this.#unit;
    const text = tokens.texts[token]!;
    const mark = tokens.kinds[token] === "name" ? versionMark(text) : -1;
    if (mark < 0 || this.#byIdentifier.has(text) || scope.find(text)) return false;
    return scope.find(text.slice(0, mark))?.kind !== "local";
  }

  /** Makes the name at a token, which nothing declares, with the type of what it is assigned. */
  infer(token: number, type: Type): SsaName {
    const { tokens } = this.#unit;
    const text = tokens.texts[token]!;
    const mark = versionMark(text);
    if (isAggregate(type) || type.kind === "void" || type.kind === "function") {
      throw tokens.error(
        `an SSA name cannot hold ${describeType(type)}; declare a variable`,
        token,
      );
    }
    return this.#make(token, mark, type, nameOf(text.slice(0, mark)) || undefined).name;
  }

  /** The name that the identifier at a token spells, if it has a version. */
  find(token: number): SsaName | undefined {
    const { tokens, scope } = this.#unit;
    const text = tokens.texts[token]!;
    let known = this.#byIdentifier.get(text);
    if (!known) {
      const mark = versionMark(text);
      if (mark < 0) return undefined;
      const stem = text.slice(0, mark);
      const base = scope.find(stem);
      if (base?.kind !== "local") {
        const mend = `declare ${quote(stem || text)}, or define it before this use`;
        throw tokens.error(`${quote(text)} is not declared; ${mend}`, token);
      }
      const { local, hint } = base;
      if (isAggregate(local.type)) {
        throw tokens.error(
          `${quote(stem)} is ${describeType(local.type)}, which has no SSA names`,
          token,
        );
      }
      known = this.#make(token, mark, local.type, hint ? local.name : local);
    }
    known.usedAt ??= token;
    return known.name;
  }

  #make(token: number, mark: number, type: Type, from: Local | string | undefined): Known {
    const { tokens } = this.#unit;
    const fn = this.#fn;
    const text = tokens.texts[token]!;
    const written = Number(text.slice(mark + 1));
    if (written > limits.number)
      throw tokens.error(`an SSA version may be at most ${limits.number}`, token);
    const version = this.#renumber(written, tokens.starts[token]!);
    const other = this.#byVersion.get(version);
    if (other) {
      const message = `${quote(text)} has the same version as ${quote(tokens.texts[other.token]!)}; each name in a function needs its own`;
      throw tokens.error(message, token, [tokens.note("that name is here", other.token)]);
    }
    let name: SsaName;
    if (!this.#defaults.has(text)) name = fn.newName(type, from, version);
    else if (typeof from !== "object") name = fn.undefinedName(type, from, version);
    else if (type === from.type || fn.existingDefaultName(from))
      name = fn.defaultName(from, version);
    else fn.defaults.set(from, (name = { ...fn.newName(type, from, version), isDefault: true }));
    const known = { name, token };
    if (name.version === version) this.#byVersion.set(version, known);
    this.#byIdentifier.set(text, known);
    return known;
  }

  /** Notes that the statement being read defines the name at a token. */
  define(name: SsaName, token: number): void {
    const { tokens } = this.#unit;
    const known = this.#byVersion.get(name.version)!;
    const text = quote(tokens.texts[known.token]!);
    if (name.isDefault) {
      throw tokens.error(
        `${text} is marked '(D)', so no statement may define it; use a new version`,
        token,
      );
    }
    if (known.definedAt !== undefined) {
      const note = tokens.note("its first definition is here", known.definedAt);
      throw tokens.error(`${text} is defined twice; give one of them a new version`, token, [note]);
    }
    known.definedAt = token;
  }

  checkAllDefined(): void {
    const { tokens } = this.#unit;
    for (const { name, usedAt, definedAt } of this.#byVersion.values()) {
      if (name.isDefault || usedAt === undefined || definedAt !== undefined) continue;
      const text = tokens.texts[usedAt]!;
      const meaning = name.variable?.isParameter ? "the argument" : "an uninitialized value";
      throw tokens.error(
        `${quote(text)} is used but never defined; for ${meaning}, write ${quote(`${text}(D)`)}`,
        usedAt,
      );
    }
  }
}
