import type { Type } from "../../../core/types.ts";
import { formatType } from "../../dump/print/format-type.ts";
import { quote } from "../../lexer.ts";

/** A type as messages name it. */
export function describeType(type: Type): string {
  return quote(formatType(type));
}
