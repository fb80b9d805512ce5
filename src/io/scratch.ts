import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../ir/support/diagnostic.ts";
import { causeOf, errorCode } from "./files.ts";

/** Gives `work` an empty temporary folder, which goes afterwards. */
export function withScratch<T>(work: (folder: string) => T): T {
  let folder: string;
  try {
    folder = mkdtempSync(join(tmpdir(), "midend-"));
  } catch (error) {
    throw unusable(error);
  }
  try {
    return work(folder);
  } catch (error) {
    throw errorCode(error) === "ENOSPC" ? unusable(error) : error;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function unusable(error: unknown): InputError {
  const variable = process.platform === "win32" ? "TEMP" : "TMPDIR";
  return new InputError({
    message: `cannot make temporary files in '${tmpdir()}': ${causeOf(error)}`,
    notes: [{ message: `set ${variable} to a folder that you can write to` }],
  });
}
