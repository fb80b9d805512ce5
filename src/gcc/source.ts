/** Makes a user's C fit for GCC, which reads neither UTF-16 nor the spaces of a web page. */
import { isUtf8 } from "node:buffer";
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../ir/support/diagnostic.ts";
import { decodeSource } from "../../ir/text/source.ts";

export type CInput =
  { readonly file: string } | { readonly text: string | Uint8Array; readonly name: string };

export interface PreparedSource {
  /** What the user calls it. */
  readonly name: string;
  /** The file that GCC reads. */
  readonly path: string;
  /** Its contents, line for line as the user has them. */
  readonly bytes: Buffer;
  readonly flags: readonly string[];
}

/** Comments, strings and character constants: the places where nothing is code. */
const NOT_CODE = String.raw`/\*[^]*?\*/|//.*|"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'`;
/** In UTF-8, read a byte at a time: the no-break and other fixed spaces, and those of no width. */
const WIDE_SPACE = String.raw`\xc2\xa0|\xe2\x80[\x80-\x8d\xaf]|\xe3\x80\x80|\xef\xbb\xbf`;

/** GCC reads a clean file where it is, and anything else from a copy in `scratch`. */
export function prepareSource(input: CInput, scratch: string): PreparedSource {
  const name = "file" in input ? input.file : input.name;
  const original = "file" in input ? readInput(name) : Buffer.from(input.text);
  const bytes = clean(original);
  const isPreprocessed = name.endsWith(".i");
  const flags = ["-x", isPreprocessed ? "cpp-output" : "c"];
  if (hasGimpleFunction(bytes)) flags.push("-fgimple");
  if ("file" in input && bytes === original && statSync(name).isFile()) {
    return { name, path: /^[-@]/.test(name) ? `./${name}` : name, bytes, flags };
  }

  // GCC looks beside the copy first, where even `#include "../a.h"` must find nothing.
  const text = bytes.toString("latin1");
  let depth = 1;
  for (const [climb] of text.matchAll(/(?:\.\.\/)+/g))
    depth = Math.max(depth, climb.length / 3 + 1);
  const folder = join(scratch, "d/".repeat(Math.min(depth, 100)));
  mkdirSync(folder, { recursive: true });
  const path = join(folder, "midend-input.c");
  const marker = `${isPreprocessed ? "#" : "#line"} 1 "${escapeForC(name)}"\n`;
  writeFileSync(path, Buffer.concat([Buffer.from(marker), bytes]));
  const home = dirname(name);
  flags.push("-iquote", /^[-@=$]/.test(home) ? resolve(home) : home);
  return { name, path, bytes, flags };
}

function readInput(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const causes: Record<string, string> = {
      ENOENT: "there is no such file",
      EISDIR: "it is a folder",
      EACCES: "permission denied",
    };
    throw new InputError({ message: `cannot read '${file}': ${causes[code ?? ""] ?? message}` });
  }
}

/** The same buffer if GCC can take it. Strings keep their bytes, whatever their encoding. */
function clean(original: Buffer): Buffer {
  const isUtf16 = original.subarray(0, 256).includes(0);
  const bytes = isUtf16 ? Buffer.from(decodeSource(original)) : original;
  const text = bytes.toString("latin1");
  if (!/[\x80-\xff]/.test(text)) return bytes;
  // A lone 0xa0 is Latin-1's no-break space, unless it is part of a UTF-8 character.
  const spaces = isUtf8(bytes) ? WIDE_SPACE : String.raw`${WIDE_SPACE}|(?<![\xc2-\xf4])\xa0`;
  const cleaned = text
    .replace(/^\xef\xbb\xbf/, "")
    .replace(new RegExp(`${NOT_CODE}|(${spaces})`, "g"), (all, space) => (space ? " " : all));
  return cleaned === text ? bytes : Buffer.from(cleaned, "latin1");
}

function hasGimpleFunction(bytes: Buffer): boolean {
  if (!bytes.includes("__GIMPLE")) return false;
  return /\b__GIMPLE\b/.test(bytes.toString("latin1").replace(new RegExp(NOT_CODE, "g"), " "));
}

function escapeForC(text: string): string {
  return text.replace(
    /["\\?\0-\x1f]/g,
    (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
}
