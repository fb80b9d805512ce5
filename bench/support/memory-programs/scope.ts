/**
 * A function that is being written, at the point where it runs. It gets a parameter when its body
 * first needs one, and its one caller then spells the argument. `n2` is always an `int` that is 2.
 */
import type { Random } from "../../../ir/support/random.ts";
import { inTurn, type Effect } from "./model.ts";
import type { Part, Storage } from "./parts.ts";
import type { Scalar } from "./types.ts";
import type { Unit } from "./unit.ts";

/** One way to read and write some bytes. */
export interface Access {
  readonly type: Scalar;
  readonly read: Effect;
  readonly write: Effect;
  readonly load: string;
  readonly store: (value: string) => string;
}

export interface Loop {
  readonly counter: string;
  /** The array that the counter may index. */
  readonly array: Part | undefined;
  /** The counter's value while the model runs the body. */
  round: number;
}

export interface Block {
  readonly text: string;
  readonly effect: Effect;
}

interface Parameter {
  readonly name: string;
  readonly type: string;
  readonly argument: (caller: Scope) => string;
}

/** What a block can use. It is forgotten at the block's end. */
interface Visible {
  /** The scalars whose bytes the steps aim at. */
  readonly targets: Part[];
  readonly pointers: { readonly part: Part; readonly name: string }[];
  readonly accesses: Access[];
  readonly values: { readonly type: Scalar; readonly name: string }[];
  readonly loops: Loop[];
}

export class Scope {
  readonly unit: Unit;
  readonly random: Random;
  readonly caller: Scope | undefined;
  /** It may have no side effect, being `const` or `pure` or called by such a function. */
  readonly isQuiet: boolean;
  readonly parameters: Parameter[] = [];
  /** The `restrict` parameter from which every pointer into an object must come. */
  readonly restricted = new Map<Storage, string>();
  visible: Visible;
  #lines: string[] = [];
  #effects: Effect[] = [];

  constructor(unit: Unit, caller?: Scope, isQuiet = false) {
    this.unit = unit;
    this.random = unit.random;
    this.caller = caller;
    this.isQuiet = isQuiet || (caller?.isQuiet ?? false);
    const targets = [...(caller?.visible.targets ?? [])];
    this.visible = { targets, pointers: [], accesses: [], values: [], loops: [] };
  }

  allows(effect: Effect): boolean {
    return effect(this.unit.memory.copy());
  }

  /** Adds a statement, and runs it in the model. */
  emit(text: string, effect?: Effect): true {
    if (effect && !effect(this.unit.memory)) throw new Error(`the model forbids ${text}`);
    this.#lines.push(text);
    if (effect) this.#effects.push(effect);
    return true;
  }

  /** Declares a variable, and gives its name. */
  declare(type: string, prefix: string, value?: string, effect?: Effect): string {
    const name = this.unit.name(prefix);
    this.emit(`${declarator(type, name)}${value ? ` = ${value}` : ""};`, effect);
    return name;
  }

  /** Writes a block without adding it. The model is left as it was before. */
  block(write: () => void): Block {
    const outer = [this.#lines, this.#effects, this.visible, this.unit.memory.copy()] as const;
    const { targets, pointers, accesses, values, loops } = this.visible;
    this.visible = {
      targets: [...targets],
      pointers: [...pointers],
      accesses: [...accesses],
      values: [...values],
      loops: [...loops],
    };
    [this.#lines, this.#effects] = [[], []];
    write();
    const text = `{\n${this.#lines.join("\n").replaceAll(/^/gm, "  ")}\n}`;
    const effect = inTurn(this.#effects);
    [this.#lines, this.#effects, this.visible, this.unit.memory] = outer;
    return { text, effect };
  }

  parameter(type: string, name: string, argument: Parameter["argument"]): string {
    if (!this.parameters.some((each) => each.name === name))
      this.parameters.push({ type, name, argument });
    return name;
  }

  /** An `int` of this value, which the compiler does not know unless it inlines. */
  number(value: number): string {
    if (!this.caller) return `(zero + ${value})`;
    return this.parameter("int", `n${value}`, (caller) =>
      caller.caller && this.random.chance(0.8) ? caller.number(value) : String(value),
    );
  }

  /** A condition whose outcome only the generator knows. */
  condition(outcome: boolean): string {
    const [a, b] = [this.random.below(3), this.random.below(3)];
    const [holds, fails] = a === b ? ["==", "!="] : a < b ? ["<", ">="] : [">", "<="];
    return `${this.number(a)} ${outcome ? holds : fails} ${b}`;
  }

  /** Whether it may use the object's name, which a `restrict` pointer to it forbids. */
  canName(storage: Storage): boolean {
    if (storage.owner) return storage.owner === this;
    return !this.restricted.has(storage) && (this.caller?.canName(storage) ?? true);
  }

  /** Adds the function to the file, and gives the text of its call. */
  define(head: string, name: string, body: string): string {
    const list = this.parameters.map((each) => declarator(each.type, each.name));
    this.unit.definitions.push(`${declarator(head, name)} (${list.join(", ") || "void"})\n${body}`);
    return `${name} (${this.parameters.map(({ argument }) => argument(this.caller!)).join(", ")})`;
  }
}

const declarator = (type: string, name: string): string =>
  type.endsWith("*") ? `${type}${name}` : `${type} ${name}`;

/** How a function is declared: so that it is inlined early, late or never, or is not even looked at. */
export function linkage(random: Random): string {
  return random.pick([
    "static ",
    "static ",
    "static inline ",
    "__attribute__ ((noinline)) static ",
    "__attribute__ ((noipa)) ",
  ]);
}
