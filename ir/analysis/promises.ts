/** The accesses that a declaration promises: by `access`, or by a parameter's array bound. */
import type { FunctionDeclaration } from "../core/program.ts";

/** What a callee does through a pointer. "accessing" is both reading and writing. */
export type AccessMode = "reading" | "writing" | "accessing";

/** An access to `count` elements of `elementSize` bytes, through the argument `pointer`. */
export interface PromisedAccess {
  readonly mode: AccessMode;
  /** Arguments count from 0 here. */
  readonly pointer: number;
  readonly count: { readonly argument: number } | { readonly elements: bigint };
  readonly elementSize: bigint;
}

const MODES: ReadonlyMap<unknown, AccessMode> = new Map([
  ["read_only", "reading"],
  ["write_only", "writing"],
  ["read_write", "accessing"],
]);

/** What a function's `access` attributes and the array bounds of its parameters promise. */
export function promisedAccesses({ attributes, type }: FunctionDeclaration): PromisedAccess[] {
  const promises: PromisedAccess[] = [];
  for (const { name, arguments: given } of attributes) {
    if (name !== "access" && name !== "array_parameter" && name !== "vla_parameter") continue;
    const [position, amount] = name === "access" ? given.slice(1) : given;
    const pointer = Number(position) - 1;
    const parameter = type.parameters[pointer];
    if (parameter?.kind !== "pointer") continue;
    const { target } = parameter;
    const stated = attributes.find(
      (each) => each.name === "access" && each.arguments[1] === position,
    );
    const mode = stated ? MODES.get(stated.arguments[0]) : target.const ? "reading" : "accessing";
    if (!mode) continue;
    // With no count, there must be one element.
    let count: PromisedAccess["count"] = { elements: target.size > 0 ? 1n : 0n };
    if (typeof amount === "number")
      count = name === "array_parameter" ? { elements: BigInt(amount) } : { argument: amount - 1 };
    promises.push({ mode, pointer, count, elementSize: BigInt(target.size || 1) });
  }
  return promises;
}
