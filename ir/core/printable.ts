/**
 * Lets the IR's objects print as they do in a dump, in a template string and in `console.log`.
 * They stay plain data otherwise: one that is written as a literal works too, and only prints badly.
 */
import { immerable } from "immer";
import type { Draft } from "./statements.ts";
import type { Type } from "./types.ts";
import type { Operand } from "./values.ts";

interface Spellings {
  type(type: Type): string;
  operand(operand: Operand): string;
  statement(statement: Draft): string;
}

/** `ir/text/dump/print/format.ts` fills this in, since it imports the modules that make the objects. */
export const spellings = {} as Spellings;

/** Gives a class's instances a text. `console.log` shows it in place of their fields. */
export function printsAs<T extends object>(
  { prototype }: { prototype: T },
  spell: (object: T) => string,
): void {
  function toString(this: T): string {
    return spell(this);
  }
  const method = { value: toString, writable: true, configurable: true };
  Object.defineProperties(prototype, {
    toString: method,
    [Symbol.for("nodejs.util.inspect.custom")]: method,
  });
}

/** The constructor of an empty object that prints by `spell`, and that `fn.update` can draft. */
function emptyPrintable<T>(
  spell: (object: T) => string,
): new () => { -readonly [K in keyof T]: T[K] } {
  class Data {}
  printsAs(Data, spell as (object: Data) => string);
  Object.defineProperty(Data.prototype, immerable, { value: true });
  return Data as new () => T;
}

/** Fill in the fields of a new one by assignment, where speed counts. */
export const EmptyType: new () => object = emptyPrintable<Type>((type) => spellings.type(type));
export const EmptyOperand: new () => object = emptyPrintable<Operand>((operand) =>
  spellings.operand(operand),
);
export const EmptyStatement: new () => object = emptyPrintable<Draft>((statement) =>
  spellings.statement(statement),
);

/** A value or place with these fields that prints as in a dump. Use it on a literal or a spread. */
export function printable<const T extends Operand>(fields: T): T {
  return Object.assign(new EmptyOperand(), fields);
}
