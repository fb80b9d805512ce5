/** Standard input, output and error. */
import type { MachineOptions } from "../api.ts";
import { Stop } from "../stop.ts";

const BUFFERED = 0x4000;
const MOST_CAPTURED = 256 * 2 ** 20;
export const EOF = -1;

/** Where the `scanf` family and `strtol` read from. */
export interface Reader {
  /** The next byte, or `EOF`. */
  get(): number;
  unget(byte: number): void;
}

export class Streams implements Reader {
  /** Whether a read has met the end of the input. */
  atEnd: boolean = false;
  readonly #options: MachineOptions;
  readonly #captured: [Buffer[], Buffer[]] = [[], []];
  #capturedSize = 0;
  /** Not yet handed on, one character for each byte, and whether it is for standard error. */
  #pending = "";
  #pendingIsError = false;
  #input: Uint8Array;
  #position = 0;
  readonly #pushedBack: number[] = [];

  constructor(options: MachineOptions) {
    this.#options = options;
    const { stdin = "" } = options;
    this.#input =
      typeof stdin === "function"
        ? new Uint8Array(0)
        : typeof stdin === "string"
          ? Buffer.from(stdin)
          : stdin;
  }

  write(text: string, isError: boolean): void {
    if (isError !== this.#pendingIsError) this.flush();
    this.#pendingIsError = isError;
    this.#pending += text;
    if (isError || this.#pending.length >= BUFFERED) this.flush();
    if (this.#capturedSize > MOST_CAPTURED)
      throw new Stop("limit", `more than ${MOST_CAPTURED} bytes of output to keep`);
  }

  flush(): void {
    if (this.#pending === "") return;
    const bytes = Buffer.from(this.#pending, "latin1");
    this.#pending = "";
    const sink = this.#pendingIsError ? this.#options.stderr : this.#options.stdout;
    if (sink) return sink(bytes);
    this.#captured[Number(this.#pendingIsError)]!.push(bytes);
    this.#capturedSize += bytes.length;
  }

  captured(): { stdout: Uint8Array; stderr: Uint8Array } {
    this.flush();
    const [stdout, stderr] = this.#captured.map((pieces) => new Uint8Array(Buffer.concat(pieces)));
    return { stdout: stdout!, stderr: stderr! };
  }

  get(): number {
    if (this.#pushedBack.length > 0) return this.#pushedBack.pop()!;
    const { stdin } = this.#options;
    if (this.#position === this.#input.length && typeof stdin === "function" && !this.atEnd) {
      // A prompt must show before the program waits.
      this.flush();
      const buffer = new Uint8Array(BUFFERED);
      this.#input = buffer.subarray(0, stdin(buffer));
      this.#position = 0;
    }
    if (this.#position < this.#input.length) return this.#input[this.#position++]!;
    this.atEnd = true;
    return EOF;
  }

  unget(byte: number): void {
    if (byte === EOF) return;
    this.#pushedBack.push(byte);
    this.atEnd = false;
  }
}
