/** The words in which the rows of the table are written. */
import type { BuiltinAccess, BuiltinFacts, BuiltinSignature, BuiltinType } from "./builtin.ts";

/** A column that a row leaves out is false, empty or absent. */
export type Row = Pick<BuiltinFacts, "effects"> & Partial<BuiltinFacts>;

/** `returning ("size", "constString")` is `size_t (const char *)`. */
export function returning(result: BuiltinType, ...parameters: BuiltinType[]): BuiltinSignature {
  return { result, parameters, variadic: false };
}

export function variadic(result: BuiltinType, ...parameters: BuiltinType[]): BuiltinSignature {
  return { result, parameters, variadic: true };
}

type Measured = (pointer: number, length: number) => BuiltinAccess;
export const counted: Measured = (pointer, length) => ({ pointer, extent: "counted", length });
export const searched: Measured = (pointer, length) => ({ pointer, extent: "searched", length });
export const bounded: Measured = (pointer, length) => ({ pointer, extent: "bounded", length });
export const string = (pointer: number): BuiltinAccess => ({ pointer, extent: "string" });
export const object = (pointer: number): BuiltinAccess => ({ pointer, extent: "object" });
export const unknown = (pointer: number): BuiltinAccess => ({ pointer, extent: "unknown" });

/** One row for several functions. */
export function alike<const Name extends string>(names: Name[], row: Row): Record<Name, Row> {
  return Object.fromEntries(names.map((name) => [name, row])) as Record<Name, Row>;
}
