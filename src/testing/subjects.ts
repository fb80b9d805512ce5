/** Tells apart the things that a test may hand to `expect`. */
import type { FunctionDefinition, Program } from "../../ir/core/program.ts";
import type { OptimizeResult } from "../manager/optimize.ts";
import type { PassDump, Step } from "../manager/options.ts";

function withKeys<T>(...keys: (keyof T & string)[]): (value: unknown) => value is T {
  return (value): value is T =>
    typeof value === "object" && value !== null && keys.every((key) => key in value);
}

type Guard<T> = (value: unknown) => value is T;

export const isProgram: Guard<Program> = withKeys("layout", "functions", "declarations", "pragmas");
export const isFunction: Guard<FunctionDefinition> = withKeys("blocks", "defaultNames", "limits");
export const isResult: Guard<OptimizeResult> = withKeys("input", "program", "steps", "dumps");
export const isStep: Guard<Step> = withKeys("pass", "program", "changed", "properties");
export const isDump: Guard<PassDump> = withKeys("instance", "suffix", "text");

export function programOf(subject: unknown): Program {
  if (isProgram(subject)) return subject;
  if (isResult(subject) || isStep(subject)) return subject.program;
  const kind = isFunction(subject) ? "a single function" : typeof subject;
  throw new TypeError(
    `expected a program, as c\`…\`, gimple\`…\`, parse or load gives, and got ${kind}`,
  );
}
