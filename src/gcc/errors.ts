/** GCC's own errors, in the form of ours. */
import type { SpawnSyncReturns } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { InputError, type Note } from "../../ir/support/diagnostic.ts";
import { decodeSource } from "../../ir/text/source.ts";
import type { PreparedSource } from "./source.ts";

const MOST_NOTES = 12;
const KIND = "(fatal error|error|internal compiler error|sorry, unimplemented|note)";
const MESSAGE = new RegExp(`^(.*?)(?::(\\d+))?(?::(\\d+))?: ${KIND}: (.*)$`);
const INCLUDER = /^(?:In file included| +) from (.*?):(\d+)(?::\d+)?[,:]$/;

/** The flags under which `gccError` understands GCC. */
export const messageFlags: readonly string[] = [
  "-w",
  "-Wno-psabi",
  "-fdiagnostics-plain-output",
  "-fdiagnostics-column-unit=byte",
  "-fmessage-length=0",
  `-fmax-errors=${MOST_NOTES}`,
];

export function gccError(result: SpawnSyncReturns<string>, source: PreparedSource): InputError {
  const { status, signal, error } = result;
  const stderr = error ? "" : result.stderr;
  const notes: Note[] = [];
  let includers: Note[] = [];
  for (const line of stderr.split("\n")) {
    const includer = INCLUDER.exec(line);
    if (includer) includers.push(place("included from here", includer[1]!, includer[2]!, source));
    const match = MESSAGE.exec(line);
    if (!match) continue;
    const [, file, row, column, kind, text] = match;
    let message = kind === "note" || kind!.endsWith("error") ? text! : `${kind}: ${text}`;
    if (kind === "internal compiler error") message = `GCC crashed: ${message}`;
    if (kind !== "note" && notes.length > 0) message = `further error: ${message}`;
    notes.push(row ? place(message, file!, row, source, column) : { message: `gcc: ${message}` });
    if (notes.length === 1) notes.push(...includers);
    includers = [];
    if (notes.length > MOST_NOTES) break;
  }
  const [first, ...rest] = notes;
  if (first) return new InputError({ ...first, notes: rest });
  let ending = signal ? `was killed by ${signal}` : `gave no program (exit status ${status})`;
  if (error) ending = `did not run (${error.message})`;
  const location = { file: source.name, line: 0, column: 0 };
  return new InputError({ message: `gcc ${ending}${stderr && `: ${stderr.trim()}`}`, location });
}

function place(
  message: string,
  given: string,
  row: string,
  source: PreparedSource,
  byteColumn: string = "0",
): Note {
  const file = given === source.path ? source.name : given;
  const line = Number(row);
  const text = (file === source.name ? source.bytes : readHeader(file))?.toString("latin1");
  const bytes = text?.split(/\r\n?|\n/, line)[line - 1];
  if (bytes === undefined) return { message, location: { file, line, column: Number(byteColumn) } };
  const decode = (part: string): string => decodeSource(Buffer.from(part, "latin1"));
  const before = Number(byteColumn) - 1;
  const column = before < 0 ? 0 : decode(bytes.padEnd(before).slice(0, before)).length + 1;
  return { message, location: { file, line, column }, sourceLine: decode(bytes) };
}

function readHeader(file: string): Buffer | undefined {
  try {
    return statSync(file).isFile() ? readFileSync(file) : undefined;
  } catch {
    return undefined;
  }
}
