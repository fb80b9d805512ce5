/**
 * A search is decided by its settings and by the outcomes that it has seen, so a checkpoint is a
 * log of outcomes, and resuming is searching again with those at hand. The log is only appended
 * to: a kill can cut short its last line and nothing else.
 */
import { appendFileSync, mkdirSync, readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../../ir/support/diagnostic.ts";
import { fileError, writeOutput } from "../io/files.ts";
import { FORMAT_VERSION } from "./evaluate/problem.ts";
import type { Outcome, Task } from "./evaluate/scorer.ts";

const FORMAT = "midend-checkpoint";

export class Checkpoint {
  readonly #path: string;
  readonly #known = new Map<string, Outcome>();

  /** `search` is a digest of all that the outcomes depend on. */
  constructor(path: string, search: string, mode: "create" | "replace" | "resume") {
    this.#path = path;
    if (mode === "resume") {
      this.#read(search);
      return;
    }
    this.#writing(() => {
      if (mode === "replace") mkdirSync(dirname(path), { recursive: true });
      else if (statSync(path, { throwIfNoEntry: false })?.size)
        this.#refuse("exists; add --resume to go on from it, or remove it");
    });
    writeOutput(path, `${JSON.stringify({ format: FORMAT, version: FORMAT_VERSION, search })}\n`);
  }

  recall({ passes, check }: Task): Outcome | undefined {
    return this.#known.get(`${check} ${passes}`);
  }

  record({ passes, check }: Task, outcome: Outcome): void {
    this.#writing(() =>
      appendFileSync(this.#path, `${JSON.stringify([passes, check, outcome])}\n`),
    );
  }

  remove(): void {
    rmSync(this.#path, { force: true });
  }

  #read(search: string): void {
    let bytes: Buffer;
    try {
      bytes = readFileSync(this.#path);
    } catch (error) {
      throw fileError("resume from", this.#path, error);
    }
    const whole = bytes.lastIndexOf("\n") + 1;
    const [first, ...lines] = bytes.toString("utf8", 0, whole).split("\n").slice(0, -1).map(parse);
    const header = first as { format?: string; version?: number; search?: string } | undefined;
    if (header?.format !== FORMAT) this.#refuse("is not a checkpoint of 'midend search'");
    if (header.version !== FORMAT_VERSION)
      this.#refuse(`has format ${header.version}, and this midend reads ${FORMAT_VERSION}`);
    if (header.search !== search)
      this.#refuse("is of another search: its programs, flags, plugins or version differ");
    // A damaged line costs one evaluation.
    for (const line of lines) {
      const [passes, check, outcome] = Array.isArray(line) ? line : [];
      if (typeof outcome?.changes === "string" || typeof outcome?.fault === "string")
        this.#known.set(`${check} ${passes}`, outcome);
    }
    if (whole < bytes.length) this.#writing(() => truncateSync(this.#path, whole));
  }

  #writing(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw error instanceof InputError ? error : fileError("write", this.#path, error);
    }
  }

  #refuse(cause: string): never {
    throw new InputError({ message: `the checkpoint '${this.#path}' ${cause}` });
  }
}

function parse(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
