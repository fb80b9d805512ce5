/** Links a program: gives its variables, strings and functions their addresses and providers. */
import type { DataLayout } from "../../../ir/core/layout.ts";
import {
  hasAttribute,
  type FunctionDefinition,
  type Program,
  type Variable,
} from "../../../ir/core/program.ts";
import { symbolsOf, type Symbols } from "../../../ir/core/symbols.ts";
import type { Type } from "../../../ir/core/types.ts";
import type { NamedPlace } from "../../../ir/core/values.ts";
import {
  CODE_TAG,
  FUNCTION_SPACING,
  FUNCTIONS,
  LABELS,
  MOST_FUNCTIONS,
  pointerOf,
  RED_ZONE,
  roundUp,
  TAG_BIAS,
  tagMask,
} from "../abi.ts";
import type { External, MachineOptions, Pointee } from "../api.ts";
import type { Linker, SymbolFacts } from "../compile/unit.ts";
import type { Routine } from "../library/define.ts";
import { libraryRoutine } from "../library/index.ts";
import { LIBRARY_END, libraryVariable } from "../library/statics.ts";
import { Stop, unsupported } from "../stop.ts";
import { labelNumber, mentionedKeys, symbolKey, variableKey } from "../symbol-keys.ts";
import { extentOfInitializer, initialize } from "./initializers.ts";
import { addressOf, fill, tagOf, type Memory } from "./memory.ts";

/** What a function's number stands for. With none of the last three, nothing provides it. */
export interface Callee {
  readonly name: string;
  readonly definition?: FunctionDefinition | undefined;
  readonly routine?: Routine | undefined;
  readonly external?: External | undefined;
}

export interface StaticObject {
  readonly key: string;
  readonly pointer: number;
  readonly size: number;
  /** Why it cannot be accessed, if it cannot. */
  unavailable?: string | undefined;
  /** What it starts with, if it can change and has an initializer. */
  contents?: Uint8Array | undefined;
}

/** A program that has its own allocator means it, also where GCC has made a builtin of the call. */
const ALLOCATOR = /^(malloc|calloc|realloc|free)$/;
/** The room for a variable whose declaration gives no size. */
const UNKNOWN_SIZE = 4096;

export class Image implements Linker {
  readonly layout: DataLayout;
  readonly tracksUnset: boolean;
  readonly tracksAliasing: boolean;
  readonly observed: boolean;
  readonly callees: Callee[] = [];
  /** The first address past the variables and strings. */
  end: number = LIBRARY_END;
  readonly #program: Program;
  readonly symbols: Symbols;
  readonly #options: MachineOptions;
  readonly #numbers = new Map<string, number>();
  readonly #objects = new Map<string, StaticObject>();
  /** The objects that exist in this program, and not only in the one that it has its addresses from. */
  readonly #present = new Set<StaticObject>();
  readonly #facts = new Map<string, SymbolFacts>();
  readonly #byAssemblerName = new Map<string, string>();
  #tags = 0;

  constructor(program: Program, options: MachineOptions, observed: boolean) {
    this.observed = observed;
    this.layout = program.layout;
    this.tracksUnset = options.trackUninitialized ?? false;
    this.tracksAliasing = options.trackAliasing ?? false;
    this.#program = program;
    this.symbols = symbolsOf(program);
    this.#options = options;
    for (const { name, assemblerName } of [
      ...program.functions,
      ...program.variables.filter((each) => each.defined),
    ]) {
      if (assemblerName) this.#byAssemblerName.set(assemblerName, name);
    }
    if (options.addressesFrom) this.#place(options.addressesFrom);
    this.#place(program);
  }

  #place(program: Program): void {
    const own = program === this.#program;
    const add = (key: string, size: number, align: number, writable: boolean): StaticObject => {
      let object = this.#objects.get(key);
      if (object?.size !== size || (writable && tagOf(object.pointer) % 2 === 0)) {
        const address = roundUp(this.end + RED_ZONE, Math.max(align, size >= 32 ? 32 : 16));
        const tag = ((this.#tags += 2) & tagMask(this.layout)) | Number(writable);
        this.#objects.set(key, (object = { key, size, pointer: pointerOf(tag || 2, address) }));
        this.end = address + size;
      }
      if (own) this.#present.add(object);
      return object;
    };
    for (const variable of program.variables) {
      const { name, type, initializer, defined } = variable;
      const size = defined
        ? Math.max(type.size, initializer ? extentOfInitializer(initializer) : 0)
        : type.size || UNKNOWN_SIZE;
      const aligned = variable.attributes.find((each) => each.name === "aligned")?.arguments[0];
      const align = Math.max(type.align, typeof aligned === "number" ? aligned : 1);
      const object = add(variableKey(name), size, align, !defined || !isReadOnly(type));
      if (own && !defined && this.#options.unknownVariables !== "zero") {
        object.unavailable = `the contents of '${variable.displayName ?? name}' are unknown: the program does not define it`;
      }
    }
    for (const { name } of program.functions) this.#numberOf(name);
    for (const owner of [
      ...program.functions,
      ...program.variables.flatMap((each) => each.initializer ?? []),
    ]) {
      for (const key of mentionedKeys(owner)) {
        if (key.startsWith("s")) add(key, key.length - 1, 1, false);
        else if (key.startsWith("f")) this.functionNumber(key.slice(1));
      }
    }
  }

  /** The number of what a name finally stands for. */
  functionNumber(name: string): number {
    return this.#numberOf(this.#canonical(name));
  }

  #canonical(name: string): string {
    const seen = new Set<string>();
    for (; !seen.has(name);) {
      seen.add(name);
      const declared = this.symbols.function(name) ?? this.symbols.variable(name);
      const defined =
        declared &&
        ("defined" in declared
          ? declared.defined
          : "blocks" in declared && declared.linkage !== "inline-only");
      const alias = declared?.attributes.find(
        (each) => each.name === "alias" || each.name === "weakref",
      )?.arguments[0];
      if (typeof alias === "string") name = this.#byAssemblerName.get(alias) ?? alias;
      else if (defined || this.#external(name)) break;
      else if (name.startsWith("__builtin_")) {
        const plain = name.slice("__builtin_".length);
        if (!this.#ownDefinition(plain) || ALLOCATOR.test(plain) || !libraryRoutine(plain))
          name = plain;
      } else {
        const linked = declared?.assemblerName ?? name;
        const target = this.#byAssemblerName.get(linked);
        if (target !== undefined) name = target;
        else if (
          this.symbols.definition(linked) ||
          this.symbols.variable(linked) ||
          libraryRoutine(linked)
        )
          name = linked;
      }
    }
    return name;
  }

  #ownDefinition(name: string): FunctionDefinition | undefined {
    const definition = this.symbols.definition(name);
    return definition?.linkage === "inline-only" ? undefined : definition;
  }

  #external(name: string): External | undefined {
    const { externals } = this.#options;
    return externals && Object.hasOwn(externals, name) ? externals[name] : undefined;
  }

  #numberOf(name: string): number {
    let number = this.#numbers.get(name);
    if (number === undefined)
      this.#numbers.set(name, (number = this.callees.push(this.#resolve(name)) - 1));
    return number;
  }

  /** A pointer to a function that stands for the trampoline at an address, until the next one there. */
  trampolineAt(address: number, routine: Routine): number {
    const name = `the trampoline at ${address}`;
    const number = this.#numberOf(name);
    if (number >= MOST_FUNCTIONS) throw new Stop("limit", "too many pointers to nested functions");
    this.callees[number] = { name, routine };
    return pointerOf(CODE_TAG, FUNCTIONS + number * FUNCTION_SPACING);
  }

  #resolve(name: string): Callee {
    const definition = this.#ownDefinition(name);
    if (definition) return { name, definition };
    const external = this.#external(name);
    if (external) return { name, external };
    const routine = libraryRoutine(name.replace(/^__builtin_/, ""));
    return routine ? { name, routine } : { name, definition: this.symbols.definition(name) };
  }

  facts(key: string): SymbolFacts {
    let facts = this.#facts.get(key);
    if (!facts)
      this.#facts.set(
        key,
        (facts = key.startsWith("f") ? this.#functionFacts(key.slice(1)) : this.#objectFacts(key)),
      );
    return facts;
  }

  #functionFacts(name: string): SymbolFacts {
    const number = this.functionNumber(name);
    const { definition, routine, external } = this.callees[number]!;
    const provider = definition ? "program" : routine ? "library" : external ? "user" : "none";
    const absent = provider === "none" && isWeak(this.symbols.function(name));
    const pointer = absent ? 0 : pointerOf(CODE_TAG, FUNCTIONS + number * FUNCTION_SPACING);
    const declared = this.tracksAliasing ? this.symbols.function(name) : undefined;
    const allocates = provider !== "library" && !!declared && hasAttribute(declared, "malloc");
    return { pointer, size: 0, writable: false, provider, allocates };
  }

  #objectFacts(key: string): SymbolFacts {
    const none = { pointer: 0, size: 0, writable: false, provider: "none" } as const;
    if (key.startsWith("l")) {
      const [owner, name] = key.slice(1).split(" ") as [string, string];
      return { ...none, pointer: this.#labelPointer(owner, name) };
    }
    if (key.startsWith("v")) {
      const name = this.#canonical(key.slice(1));
      const variable = this.symbols.variable(name);
      const supplied = variable?.defined ? undefined : libraryVariable(name);
      if (supplied) return { ...none, pointer: supplied, provider: "library" };
      if (!variable?.defined && isWeak(this.symbols.variable(key.slice(1)))) return none;
      key = variableKey(name);
    }
    const object = this.#objects.get(key);
    if (!object) return none;
    const { pointer, size, unavailable } = object;
    return {
      pointer,
      size: unavailable ? 0 : size,
      writable: tagOf(pointer) % 2 === 1,
      provider: "program",
    };
  }

  /** A variable of the program that can be accessed. */
  variable(name: string): StaticObject | undefined {
    const object = this.#objects.get(variableKey(this.#canonical(name)));
    return object && this.#present.has(object) && !object.unavailable ? object : undefined;
  }

  /** Writes the variables and strings into memory that is zero. */
  load(memory: Memory): void {
    for (const variable of this.#program.variables) this.#initialize(memory, variable);
    // What an initializer found about a variable may have changed with that variable's own.
    this.#facts.clear();
    for (const { key, pointer, size, unavailable } of this.#present) {
      if (key.startsWith("s")) memory.bytes.write(key.slice(1), addressOf(pointer), "latin1");
      if (!unavailable) fill(memory.tags, tagOf(pointer) ^ TAG_BIAS, addressOf(pointer), size);
    }
  }

  #initialize(memory: Memory, { name, initializer }: Variable): void {
    if (!initializer) return;
    const object = this.#objects.get(variableKey(name))!;
    const bytes = memory.bytes.subarray(
      addressOf(object.pointer),
      addressOf(object.pointer) + object.size,
    );
    try {
      initialize(bytes, 0, initializer, (place) => this.#pointerTo(place));
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
      object.unavailable = `the contents of '${name}' are unknown: ${error.message}`;
    }
    if (tagOf(object.pointer) % 2 === 1) object.contents = new Uint8Array(bytes);
  }

  #pointerTo(place: NamedPlace): number {
    if (place.kind === "local") throw unsupported("its initializer has the address of a local");
    if (place.kind !== "label") return this.facts(symbolKey(place)).pointer;
    return this.#labelPointer(place.owner, place.name);
  }

  #labelPointer(ownerName: string, name: string): number {
    const owner = this.symbols.definition(ownerName);
    // A label that is gone cannot be jumped to, but a table may still list it.
    return pointerOf(CODE_TAG, LABELS + ((owner && labelNumber(owner, name)) ?? -1));
  }

  /** Gives the variables their first values again. */
  restore(memory: Memory): void {
    for (const { pointer, size, contents } of this.#present) {
      if (tagOf(pointer) % 2 === 0) continue;
      if (contents) memory.bytes.set(contents, addressOf(pointer));
      else fill(memory.bytes, 0, addressOf(pointer), size);
      if (memory.unset) fill(memory.unset, 0, addressOf(pointer), size);
      if (memory.types) fill(memory.types, 0, addressOf(pointer), size);
    }
  }

  /** The object that an address is in or just past. */
  objectAt(address: number): StaticObject | undefined {
    const sorted = (this.#sorted ??= [...this.#objects.values()].toSorted(
      (a, b) => addressOf(a.pointer) - addressOf(b.pointer),
    ));
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (addressOf(sorted[middle]!.pointer) <= address) low = middle + 1;
      else high = middle;
    }
    const object = sorted[low - 1];
    return object && address <= addressOf(object.pointer) + object.size ? object : undefined;
  }

  #sorted: StaticObject[] | undefined;

  calleeAt(pointer: number): number | undefined {
    const number = (pointer - pointerOf(CODE_TAG, FUNCTIONS)) / FUNCTION_SPACING;
    return this.callees[number] && number;
  }

  pointee(pointer: number): Pointee | undefined {
    const number = this.calleeAt(pointer);
    if (number !== undefined)
      return { kind: "function", name: this.callees[number]!.name, offset: 0 };
    const object = this.objectAt(addressOf(pointer));
    if (!object || tagOf(object.pointer) !== tagOf(pointer)) return undefined;
    return {
      kind: object.key.startsWith("s") ? "string" : "variable",
      name: object.key.slice(1),
      offset: pointer - object.pointer,
    };
  }
}

function isReadOnly(type: Type): boolean {
  return (
    (type.const === true && !type.volatile) || (type.kind === "array" && isReadOnly(type.element))
  );
}

function isWeak(symbol: Pick<Variable, "attributes"> | undefined): boolean {
  return symbol !== undefined && (hasAttribute(symbol, "weak") || hasAttribute(symbol, "weakref"));
}
