/** Chooses identifiers for a function's locals and SSA names, and declares them. */
import type { Location } from "../../../core/location.ts";
import { forEachChild, forEachDefinition, forEachOperand } from "../../../core/operands.ts";
import { rootOf } from "../../../core/places.ts";
import type { FunctionDefinition } from "../../../core/program.ts";
import type { Statement } from "../../../core/statements.ts";
import { unqualified, type Type } from "../../../core/types.ts";
import type { Local, Operand, SsaName } from "../../../core/values.ts";
import { quoteText } from "../../literals.ts";
import { identical, isRegisterType } from "../conventions.ts";
import { identifierFor, Identifiers, versionMark } from "../names.ts";
import type { Spelling } from "./operands.ts";
import { formatAttributes, type TypePrinter } from "./types.ts";

/** What the functions of a file share. */
export interface FileNames {
  readonly types: TypePrinter;
  /** Every identifier that a local has had, which a typedef may not take. */
  readonly locals: Set<string>;
  isSymbol(identifier: string): boolean;
  /** The `const` variables that statements use as if they were not, with the type that they use. */
  readonly madeConst: ReadonlyMap<string, Type>;
  /** `["a.c":3:5] `, or nothing. */
  prefix(location: Location | undefined): string;
}

/** A variable, or the SSA names with one hint and one type. */
interface Stem {
  readonly name: string;
  readonly type: Type;
  readonly variable: Local | undefined;
  readonly versions: number[];
  identifier: string;
  inMemory?: boolean;
  addressTaken?: boolean;
}

export class LocalSpelling implements Spelling {
  readonly functionName: string;
  readonly #file: FileNames;
  readonly #parameters: ReadonlySet<Local>;
  readonly #stems: Stem[] = [];
  readonly #variables = new Map<Local, Stem>();
  readonly #hints = new Map<string, Stem[]>();
  readonly #names = new Map<SsaName, Stem | undefined>();
  readonly #symbols = new Set<string>();

  constructor(definition: FunctionDefinition, file: FileNames) {
    this.functionName = definition.name;
    this.#file = file;
    this.#parameters = new Set(definition.parameters);
    for (const parameter of definition.parameters) this.#stemOf(parameter);
    for (const { phis, statements } of definition.blocks) {
      for (const phi of phis) this.#collect(phi);
      for (const statement of statements) this.#collect(statement);
    }
    this.#chooseIdentifiers();
  }

  #inDebugBind = false;
  readonly #visit = (operand: Operand): void => {
    if (operand.kind === "ssa") return this.#addName(operand);
    if (operand.kind === "local") this.#stemOf(operand).inMemory = true;
    else if (operand.kind === "global" || operand.kind === "function")
      this.#symbols.add(identifierFor(operand.name));
    else if (operand.kind === "address" && !this.#inDebugBind) {
      const root = rootOf(operand.place);
      if (root.kind === "local") this.#stemOf(root).addressTaken = true;
    }
    forEachChild(operand, this.#visit);
  };

  #collect(statement: Statement): void {
    this.#inDebugBind = statement.kind === "debug";
    if (statement.kind === "debug") this.#stemOf(statement.variable);
    forEachOperand(statement, this.#visit);
    forEachDefinition(statement, this.#visit);
  }

  #addStem(name: string, type: Type, variable?: Local): Stem {
    const stem = { name, type, variable, versions: [], identifier: "" };
    this.#stems.push(stem);
    return stem;
  }

  #stemOf(variable: Local): Stem {
    let stem = this.#variables.get(variable);
    if (!stem)
      this.#variables.set(variable, (stem = this.#addStem(variable.name, variable.type, variable)));
    return stem;
  }

  #addName(name: SsaName): void {
    if (this.#names.has(name)) return;
    const { variable, hint, type } = name;
    let stem = variable && this.#stemOf(variable);
    if (!stem && hint) {
      if (!this.#hints.has(hint)) this.#hints.set(hint, []);
      const stems = this.#hints.get(hint)!;
      stem = stems.find((each) => identical(each.type, type));
      if (!stem) stems.push((stem = this.#addStem(hint, type)));
    }
    stem?.versions.push(name.version);
    this.#names.set(name, stem);
  }

  #chooseIdentifiers(): void {
    const { types, locals } = this.#file;
    const identifiers = new Identifiers();
    const spell = (name: string): string => (/^D#\d+$/.test(name) ? name : identifierFor(name));
    const plain = new Set(this.#stems.map((stem) => spell(stem.name)));
    const taken = (text: string): boolean =>
      plain.has(text) || types.typedefs.has(text) || this.#file.isSymbol(text);
    for (const stem of this.#stems) {
      const isFree = (identifier: string): boolean => {
        if (this.#symbols.has(identifier) || types.typedefs.has(identifier)) return false;
        // A hint that looks like an SSA name would declare one.
        if (!stem.variable && versionMark(identifier) >= 0) return false;
        return !stem.versions.some((version) => taken(`${identifier}_${version}`));
      };
      stem.identifier = identifiers.take(spell(stem.name), isFree);
      locals.add(stem.identifier);
    }
  }

  local(variable: Local): string {
    return this.#variables.get(variable)!.identifier;
  }

  #plainName(name: SsaName): string {
    return `${this.#names.get(name)?.identifier ?? ""}_${name.version}`;
  }

  name(name: SsaName): string {
    return name.isDefault ? `${this.#plainName(name)}(D)` : this.#plainName(name);
  }

  /** A scalar that is memory says so, unless an `&` or `volatile` does. */
  #attributes({ variable, type, inMemory, addressTaken, identifier }: Stem): string[] {
    const attributes =
      variable?.isParameter && !this.#parameters.has(variable) ? ["parameter"] : [];
    const doubtful = isRegisterType(type)
      ? !addressTaken || versionMark(identifier) >= 0
      : type.kind === "unknown" && versionMark(identifier) >= 0;
    if (inMemory && doubtful && !type.volatile) attributes.push("addressable");
    if (variable?.nonstring) attributes.push("nonstring");
    if (variable?.selfInitialized) attributes.push("self_initialized");
    return attributes;
  }

  parameter(variable: Local): string {
    const stem = this.#variables.get(variable)!;
    const { types, prefix } = this.#file;
    return (
      prefix(variable.location) +
      types.parameter(stem.type, stem.identifier, this.#attributes(stem))
    );
  }

  declarations(): string[] {
    const { types, prefix } = this.#file;
    const lines: string[] = [];
    for (const stem of this.#stems) {
      const { variable, type, identifier } = stem;
      if (variable && this.#parameters.has(variable)) continue;
      const start = variable ? prefix(variable.location) : "register ";
      let text = types.declare(type, identifier);
      if (variable?.register) text = `register ${text} __asm__ (${quoteText(variable.register)})`;
      lines.push(`  ${start}${text}${formatAttributes(this.#attributes(stem))};`);
    }
    for (const name of [...this.#names.keys()].sort((a, b) => a.version - b.version)) {
      const stem = this.#names.get(name);
      if (stem && identical(name.type, stem.type.volatile ? unqualified(stem.type) : stem.type))
        continue;
      lines.push(`  ${stem ? "register " : ""}${types.declare(name.type, this.#plainName(name))};`);
    }
    return lines;
  }
}
