/** A pass threw, or left a function invalid. Its `message` is ready to show. */
export class PassError extends Error {
  override readonly name: string = "PassError";
  /** The instance, such as `dce2`. */
  readonly pass: string;
  /** Absent if a whole-program pass failed outside any function. */
  readonly function: string | undefined;

  constructor(pass: string, fn: string | undefined, what: string, detail: string, cause?: unknown) {
    const where = fn === undefined ? "" : ` in function '${fn}'`;
    super(`pass '${pass}' ${what}${where}: ${detail}`, { cause });
    this.pass = pass;
    this.function = fn;
  }
}

/** A check that the user asked for failed. Its `message` is ready to show. */
export class CheckError extends Error {
  override readonly name: string = "CheckError";
}
