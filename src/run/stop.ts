/** The ways in which a program's execution is cut short. They unwind to whoever called it. */
import type { StopReason } from "./api.ts";

export class Stop extends Error {
  readonly reason: StopReason;

  constructor(reason: StopReason, message: string) {
    super(message);
    this.reason = reason;
  }
}

export const undefinedBehaviour = (message: string): Stop =>
  new Stop("undefined behaviour", message);
export const unsupported = (message: string): Stop => new Stop("unsupported", message);

/** No `Error`, since programs may throw these in a loop and a stack trace is costly. */
export class Exit {
  /** Absent for `abort`. */
  readonly status: number | undefined;

  constructor(status?: number) {
    this.status = status;
  }
}

/** What `setjmp` saves. */
export interface Continuation {
  readonly stackPointer: number;
  readonly unit: number;
  readonly segment: number;
}

export class LongJump {
  readonly to: Continuation;

  constructor(to: Continuation) {
    this.to = to;
  }
}
