import { UsageError } from "../../ir/support/diagnostic.ts";
import type { PipelineEntry } from "../../passes/pipeline.ts";

const DEEPEST_NESTING = 20;

/** Reads the text of `--passes=`: `fold,repeat(thread,dce),O2`. */
export function parsePassList(text: string): PipelineEntry[] {
  const tokens = text.match(/[(),]|[^(),\s]+/g) ?? [];
  const fail = (cause: string): never => {
    const shown = text.length > 80 ? `${text.slice(0, 80)}...` : text;
    throw new UsageError(
      `${cause} in the pass list '${shown}'; write it as 'fold,repeat(thread,dce)'`,
    );
  };
  let next = 0;
  const list = (depth: number): PipelineEntry[] => {
    if (depth > DEEPEST_NESTING) fail(`'repeat' is nested more than ${DEEPEST_NESTING} deep`);
    const entries: PipelineEntry[] = [];
    do {
      const name = tokens[next++];
      if (name === undefined || "(),".includes(name)) return fail("a pass name is missing");
      if (tokens[next] !== "(") entries.push(name);
      else {
        if (name !== "repeat") fail(`'${name}' takes no arguments`);
        next++;
        entries.push({ repeat: list(depth + 1) });
        if (tokens[next++] !== ")") fail("')' is missing");
      }
    } while (tokens[next] === "," && ++next);
    return entries;
  };
  if (tokens.length === 0) return [];
  const entries = list(0);
  if (next < tokens.length) fail(`'${tokens[next]}' is unexpected`);
  return entries;
}
