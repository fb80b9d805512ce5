/**
 * What a function is known to do with memory, as the `modref` pass records it in an attribute:
 *
 *     __attribute__ ((modref ("borrows 1", "reads 1 0 4", "writes 2", "reads memory")))
 *
 * Parameters count from 1. Two more numbers bound the bytes, from where the argument points.
 */
import type { Func } from "../../function/func.ts";
import type { Attribute } from "../../core/program.ts";
import { calleeName, type Call, type Draft } from "../../core/statements.ts";
import { isValue } from "../../core/values.ts";

export const MODREF = "modref";

/** Bytes that are reached from an argument, `errno`, or all that an unknown function could reach. */
export type Touched =
  { readonly parameter: number; readonly start: number; readonly end: number } | "errno" | "memory";

export interface Summary {
  /** The parameters, from 0, of which it neither keeps nor returns a copy. */
  readonly borrows: readonly number[];
  readonly reads: readonly Touched[];
  readonly writes: readonly Touched[];
}

export function summaryAttribute({ borrows, reads, writes }: Summary): Attribute {
  const spell = (touched: Touched): string => {
    if (typeof touched === "string") return touched;
    const { parameter, start, end } = touched;
    return Number.isFinite(end - start) ? `${parameter + 1} ${start} ${end}` : `${parameter + 1}`;
  };
  const facts = [
    ...borrows.map((parameter) => `borrows ${parameter + 1}`),
    ...reads.map((touched) => `reads ${spell(touched)}`),
    ...writes.map((touched) => `writes ${spell(touched)}`),
  ];
  return { name: MODREF, arguments: facts };
}

/** The callee's summary, if it has one and the call passes pointers where that speaks of them. */
export function summaryOf(fn: Func, call: Draft<Call>): Summary | undefined {
  const name = calleeName(call);
  const attributes = name === undefined ? undefined : fn.program.function(name)?.attributes;
  const attribute = attributes?.find((each) => each.name === MODREF);
  if (!attribute) return undefined;
  if (!parsed.has(attribute)) parsed.set(attribute, parse(attribute));
  const summary = parsed.get(attribute);
  const fits = (each: Touched | number): boolean => {
    if (typeof each === "string") return true;
    const argument = call.operands[typeof each === "number" ? each : each.parameter];
    return argument?.type.kind === "pointer" && isValue(argument);
  };
  const { borrows = [], reads = [], writes = [] } = summary ?? {};
  return borrows.every(fits) && reads.every(fits) && writes.every(fits) ? summary : undefined;
}

const parsed = new WeakMap<Attribute, Summary | undefined>();

function parse(attribute: Attribute): Summary | undefined {
  const summary = { borrows: [] as number[], reads: [] as Touched[], writes: [] as Touched[] };
  for (const fact of attribute.arguments) {
    const match = /^(borrows|reads|writes) (?:(errno|memory)|(\d+)(?: (-?\d+) (-?\d+))?)$/.exec(
      `${fact}`,
    );
    if (!match) return undefined;
    const [, verb, region, position, start = -Infinity, end = Infinity] = match;
    const parameter = Number(position) - 1;
    if (verb === "borrows") summary.borrows.push(parameter);
    else {
      const touched = (region as Touched | undefined) ?? { parameter, start: +start, end: +end };
      summary[verb as "reads" | "writes"].push(touched);
    }
  }
  return summary;
}
