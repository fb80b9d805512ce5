/** Programs that are written in a test itself: C, `.gimple` text or a dump. */
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect } from "vitest";
import { ownFunctions, type Program } from "../../ir/core/program.ts";
import { InputError, type Note } from "../../ir/support/diagnostic.ts";
import { looksLikeDump } from "../../ir/text/dump/read/index.ts";
import { importC } from "../gcc/import.ts";
import { looksLikeC, parse, type LoadOptions } from "../io/load.ts";
import { programOf } from "./subjects.ts";

/** The file of inline text. Its lines count from the text's start, so moving a test changes no IR. */
const INLINE = "<template>";

const writtenInC = new WeakSet<Program>();

/** Whether `inlineC` made this program. */
export function isInlineC(value: object): value is Program {
  return writtenInC.has(value as Program);
}

/** A program as it is, or the one that a string holds. */
export function programFrom(subject: unknown, optionsForC?: LoadOptions): Program {
  if (typeof subject !== "string") return programOf(subject);
  if (!/[;{#]/.test(subject))
    throw new TypeError(
      `expected a program, and got the string ${JSON.stringify(subject.slice(0, 80))}, which is neither C nor GIMPLE; to read a file, use load from "midend"`,
    );
  const isOurs = looksLikeDump(subject) || (subject.includes("__GIMPLE") && !looksLikeC(subject));
  return isOurs ? inlineGimple(subject) : inlineC(subject, optionsForC);
}

export function inlineGimple(text: string): Program {
  return parse(text, { file: INLINE });
}

/** `#include "…"` looks beside the test, and an error points into the test's file. */
export function inlineC(text: string, options: LoadOptions = {}): Program {
  const { testPath } = expect.getState();
  const flags = [...(testPath ? ["-iquote", dirname(testPath)] : []), ...(options.flags ?? [])];
  let program: Program;
  try {
    program = importC({ text, name: INLINE }, { ...options, flags });
  } catch (error) {
    if (!(error instanceof InputError) || !testPath) throw error;
    const moved = <T extends Note>(note: T): T => movedInto(testPath, text, note);
    throw new InputError({ ...moved(error.diagnostic), notes: error.diagnostic.notes?.map(moved) });
  }
  // Most matchers would hold of an empty program, whatever the pass does.
  if (ownFunctions(program).length === 0 && (looksLikeC(text) || program.variables.length === 0)) {
    throw new InputError({
      message: "this C yields no function",
      notes: [
        {
          message:
            "GCC drops unused static and inline functions; remove 'static', or give the flag -fkeep-static-functions or -fkeep-inline-functions",
        },
      ],
    });
  }
  writtenInC.add(program);
  return program;
}

/**
 * The note at its place in the test's file. That is found by the whole text, or by the faulty line
 * if the text has `${…}` or escapes in it. If neither stands there just once, the note stays.
 */
function movedInto<T extends Note>(file: string, text: string, note: T): T {
  const { location, sourceLine } = note;
  if (location?.file !== INLINE || !sourceLine) return note;
  const source = readFileSync(file, "utf8").replaceAll("\r\n", "\n");
  const onlyPlaceOf = (part: string): number | undefined => {
    const first = source.indexOf(part);
    return first >= 0 && first === source.lastIndexOf(part) ? first : undefined;
  };
  const whole = onlyPlaceOf(text);
  const above = text
    .split("\n", location.line - 1)
    .reduce((sum, { length }) => sum + length + 1, 0);
  const start = whole === undefined ? onlyPlaceOf(sourceLine) : whole + above;
  if (start === undefined) return note;
  const before = source.slice(0, start).split("\n");
  const line = before.length;
  const column = location.column && location.column + before.at(-1)!.length;
  return { ...note, location: { file, line, column }, sourceLine: source.split("\n")[line - 1] };
}
