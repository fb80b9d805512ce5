/** The C library's own objects, which lie at fixed addresses before the program's. */
import { pointerOf, STATICS } from "../abi.ts";

export const LIBRARY_TAG = 1;
const at = (offset: number): number => pointerOf(LIBRARY_TAG, STATICS + offset);

/** As large as glibc's `FILE`. They stay zero, so that its inline `putc` always calls out. */
export const FILE_SIZE = 256;

export const statics = {
  /** The variables `stdin`, `stdout` and `stderr`, 8 bytes apart. */
  streamVariables: at(0),
  errno: at(32),
  /** A null pointer, which is the whole environment, and `environ`, which points to it. */
  environment: at(40),
  environ: at(48),
  /** Pointers to the three tables of `<ctype.h>`, 8 bytes apart. */
  tablePointers: at(64),
  locale: at(96),
  message: at(128),
  files: at(256),
  /** From entry -128 to 255. */
  classTable: at(1024),
  lowerTable: at(2048),
  upperTable: at(4096),
} as const;

export const LIBRARY_END: number = STATICS + 6144;

export function libraryVariable(name: string): number | undefined {
  const stream = ["stdin", "stdout", "stderr"].indexOf(name);
  if (stream >= 0) return statics.streamVariables + stream * 8;
  return name === "environ" || name === "__environ" ? statics.environ : undefined;
}
