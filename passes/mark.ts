/** How a pass is told from other values. */
import type { Pass } from "./pass.ts";

/** Set by `definePass`. Registered, so that a plugin's copy of this module marks its passes alike. */
export const PASS_MARK: unique symbol = Symbol.for("midend.pass");

export const PASS_NAME: RegExp = /^[a-z][\w-]*$/i;

/** Whether `definePass` made it. */
export function isPass(value: unknown): value is Pass {
  return typeof value === "object" && value !== null && PASS_MARK in value;
}
