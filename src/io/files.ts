/** Reading users' files and writing results, with errors in the user's terms. */
import {
  chmodSync,
  closeSync,
  lstatSync,
  openSync,
  readFileSync,
  readlinkSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../../ir/support/diagnostic.ts";
import { limits } from "../../ir/text/source.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder; check the path",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder; name a file",
  EACCES: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ELOOP: "its symbolic links form a loop",
};

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Why a call of the file system failed, in the user's terms. */
export function causeOf(error: unknown): string {
  return CAUSES[errorCode(error) ?? ""] ?? (error as Error).message;
}

export function fileError(action: string, path: string, error: unknown): InputError {
  return new InputError({ message: `cannot ${action} '${path}': ${causeOf(error)}` });
}

function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
}

/** The bytes of a file, a pipe or a device; `-` is standard input. */
export function readInput(path: string): Uint8Array {
  const tooLarge = new InputError({
    message: `'${path}' is larger than the limit of ${limits.source / 2 ** 20} MB; split it`,
  });
  let descriptor: number | undefined;
  try {
    const status = path === "-" ? undefined : statSync(path);
    if (status && status.size > limits.source) throw tooLarge;
    if (status?.isFile()) return readFileSync(path);
    descriptor = path === "-" ? 0 : openSync(path, "r");
    const chunks: Uint8Array[] = [];
    const chunk = Buffer.allocUnsafe(1 << 16);
    for (let total = 0, count = -1; count !== 0; total += Math.max(count, 0)) {
      if (total > limits.source) throw tooLarge;
      count = retrying(() => readSync(descriptor!, chunk));
      chunks.push(Buffer.from(chunk.subarray(0, count)));
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw error === tooLarge ? error : fileError("read", path, error);
  } finally {
    if (descriptor) closeSync(descriptor);
  }
}

/** A pipe that another process made non-blocking asks us to try again. */
function retrying(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      pause();
    }
  }
}

/** Writes everything before it returns. A closed pipe throws EPIPE, which ends a command quietly. */
export function writeAll(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  try {
    for (let done = 0; done < bytes.length;)
      done += retrying(() => writeSync(descriptor, bytes, done));
  } catch (error) {
    throw errorCode(error) === "EPIPE" ? error : fileError("write", "the output", error);
  }
}

/** Replaces a regular file whole or not at all. A device or pipe is just written to. */
export function writeOutput(path: string, data: string | Uint8Array): void {
  if (path === "-" || path === "/dev/stdout") return writeAll(1, data);
  if (path === "/dev/stderr") return writeAll(2, data);
  let temporary: string | undefined;
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    if (status && !status.isFile()) return writeFileSync(path, data);
    const target = followLinks(path);
    temporary = join(dirname(target), `.${basename(target).slice(0, 100)}.${process.pid}.tmp`);
    writeFileSync(temporary, data);
    if (status) chmodSync(temporary, status.mode);
    renameSync(temporary, target);
  } catch (error) {
    if (temporary && errorCode(error) !== "ENOTDIR") rmSync(temporary, { force: true });
    throw errorCode(error) === "EPIPE" ? error : fileError("write", path, error);
  }
}

/** Also to a target that does not exist yet. */
export function followLinks(path: string): string {
  while (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
    path = resolve(dirname(path), readlinkSync(path));
  }
  return path;
}
