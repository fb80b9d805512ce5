import { importC } from "../../../src/gcc/import.ts";

export const compile = (text, flags = []) =>
  importC({ text, name: "test.c" }, { flags: ["-w", ...flags] });

/** How a call ended, in one line. */
export function summary({ outcome }) {
  if (outcome.kind === "stopped") return `${outcome.reason}: ${outcome.message}`;
  return outcome.kind === "returned" ? `returned ${outcome.value}` : outcome.kind;
}
