/** The ways in: our text, GCC's dumps, and C through GCC. */
import { extname } from "node:path";
import { InputError } from "../../ir/support/diagnostic.ts";
import { link } from "../../ir/transform/link.ts";
import type { Program } from "../../ir/core/program.ts";
import { looksLikeDump, readDump } from "../../ir/text/dump/read/index.ts";
import { parseGimple } from "../../ir/text/gimple/read/index.ts";
import { decodeSource, type ReadOptions } from "../../ir/text/source.ts";
import { readInput } from "./files.ts";
import { layoutFromFlags, semanticsFromFlags } from "../gcc/flags.ts";
import { importC, type ImportOptions } from "../gcc/import.ts";

/** Reads `.gimple` text or a dump of GCC's. It needs no compiler. */
export function parse(source: string | Uint8Array, options: ReadOptions = {}): Program {
  const text = decodeSource(typeof source === "string" ? Buffer.from(source) : source);
  return looksLikeDump(text) ? readDump(text, options) : parseGimple(text, options);
}

export type LoadOptions = ImportOptions;

/** Reads files of any kind, and links them into one program. `-` is standard input. */
export function load(files: string | readonly string[], options: LoadOptions = {}): Program {
  const names = typeof files === "string" ? [files] : files;
  const units = names.map((name) => ({ name, program: loadFile(name, options) }));
  return units.length === 1 ? units[0]!.program : link(units);
}

const OTHER_LANGUAGES = /^\.(cc|cpp|cxx|C|ii|f|f90|ll|bc|s|o)$/;

function loadFile(file: string, options: LoadOptions): Program {
  const extension = extname(file);
  if (extension === ".c" || extension === ".i") return importC({ file }, options);
  if (OTHER_LANGUAGES.test(extension)) {
    throw new InputError({
      message: `'${file}' is not C, .gimple text or a GCC tree dump, which are what midend reads`,
    });
  }
  const bytes = readInput(file);
  const name = file === "-" ? "<stdin>" : file;
  const mayBeC = extension !== ".gimple" && !/\.\d+[tir]\./.test(file);
  if (mayBeC && looksLikeC(decodeSource(bytes))) return importC({ text: bytes, name }, options);
  const { flags = [], report } = options;
  const initializing = flags.findLast((flag) => flag.startsWith("-ftrivial-auto-var-init="));
  if (initializing && !initializing.endsWith("=uninitialized")) {
    report?.({
      severity: "warning",
      message: `${initializing} does nothing to this file, which is IR already; give the flag where its C is read`,
      location: { file: name, line: 0, column: 0 },
    });
  }
  const program = parse(bytes, {
    file: name,
    layout: layoutFromFlags(flags),
    semantics: semanticsFromFlags(flags),
    report,
  });
  if (program.functions.length === 0 && program.variables.length === 0) {
    report?.({
      severity: "note",
      message: "this file defines no function",
      location: { file: name, line: 0, column: 0 },
    });
  }
  return program;
}

/** It needs the preprocessor, or it has a function body and none in GIMPLE. */
export function looksLikeC(text: string): boolean {
  if (looksLikeDump(text)) return false;
  if (/^[ \t]*#[ \t]*(include|define|if)/m.test(text)) return true;
  return !text.includes("__GIMPLE") && /\)\s*\{/.test(text);
}
