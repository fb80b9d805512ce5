import { UsageError } from "../../ir/support/diagnostic.ts";
import type { Program } from "../../ir/core/program.ts";
import { printC } from "../../ir/text/c/print/index.ts";
import { printDot } from "../../ir/text/dot.ts";
import { printDump } from "../../ir/text/dump/print/index.ts";
import { printGimple } from "../../ir/text/gimple/print/index.ts";
import { printJson } from "../../ir/text/json.ts";

export const formats = ["gimple", "dump", "c", "dot", "json"] as const;

export interface PrintOptions {
  /** By default "gimple", which `parse` reads back exactly. */
  readonly format?: (typeof formats)[number] | undefined;
  /** Keep source positions and pragmas. */
  readonly locations?: boolean | undefined;
}

export function print(
  program: Program,
  { format = "gimple", locations = false }: PrintOptions = {},
): string {
  switch (format) {
    case "gimple":
      return printGimple(program, { locations });
    case "dump":
      return printDump(program, { lineno: locations });
    case "c":
      return printC(program);
    case "dot":
      return printDot(program);
    case "json":
      return printJson(program);
    default:
      throw new UsageError(
        `there is no format '${format satisfies never}'; there are ${formats.join(", ")}`,
      );
  }
}
