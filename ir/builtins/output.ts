/** The rows for `<stdio.h>`. A format can make a call read and write anything, as `%n` does. */
import { bounded, returning, string, variadic, type Row } from "./rows.ts";

export const outputRows = {
  puts: {
    effects: "library",
    signature: returning("int", "constString"),
    reads: [string(0)],
    mayFail: true,
  },
  putchar: { effects: "library", signature: returning("int", "int"), mayFail: true },
  printf: {
    effects: "any",
    signature: variadic("int", "constString"),
    format: { argument: 0, takesList: false },
  },
  sprintf: {
    effects: "any",
    signature: variadic("int", "string", "constString"),
    writes: [string(0)],
    format: { argument: 1, takesList: false },
  },
  snprintf: {
    effects: "any",
    signature: variadic("int", "string", "size", "constString"),
    writes: [bounded(0, 1)],
    format: { argument: 2, takesList: false },
  },
  vsprintf: {
    effects: "any",
    signature: returning("int", "string", "constString", "pointer"),
    writes: [string(0)],
    format: { argument: 1, takesList: true },
  },
  vsnprintf: {
    effects: "any",
    signature: returning("int", "string", "size", "constString", "pointer"),
    writes: [bounded(0, 1)],
    format: { argument: 2, takesList: true },
  },
} satisfies Record<string, Row>;
