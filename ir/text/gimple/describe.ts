import type { Type } from "../../types.ts";
import { formatType } from "../dump/format-type.ts";
import { quote } from "../lexer.ts";

/** A type as messages name it. */
export function describeType(type: Type): string {
  return quote(formatType(type));
}
