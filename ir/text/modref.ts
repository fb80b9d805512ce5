/**
 * A function's `modref` field in `.gimple` text and in JSON, where it is the last attribute:
 *
 *     __attribute__ ((modref ("borrows 1", "reads 1 0 4", "writes 2", "reads memory")))
 *
 * There, parameters count from 1. Two more numbers bound the bytes, from where the argument points.
 */
import type { Attribute, FunctionDeclaration } from "../core/program.ts";
import type { MemorySummary, TouchedMemory } from "../core/program.ts";

type Annotations = Pick<FunctionDeclaration, "attributes" | "modref">;

const NAME = "modref";
const FACT = /^(borrows|reads|writes) (?:(errno|memory)|([1-9]\d*)(?: (-?\d+) (-?\d+))?)$/;

/** A summary in words, as `borrows 1, reads 1 0 4`. Equal summaries have equal words. */
export function formatMemorySummary(summary: MemorySummary): string {
  return factsOf(summary).join(", ") || "touches nothing";
}

/** The attributes to print for a symbol. */
export function attributesInText({ attributes, modref }: Annotations): readonly Attribute[] {
  return modref ? [...attributes, { name: NAME, arguments: factsOf(modref) }] : attributes;
}

/** The fields for attributes that were read. A `modref` that makes no sense stays an attribute. */
export function annotationsFromText(written: readonly Attribute[]): Annotations {
  const summaries = written.map((each) => (each.name === NAME ? parse(each) : undefined));
  const modref = summaries.find((each) => each !== undefined);
  if (!modref) return { attributes: written };
  return { attributes: written.filter((_, i) => !summaries[i]), modref };
}

function factsOf({ borrows, reads, writes }: MemorySummary): string[] {
  const spell = (touched: TouchedMemory): string => {
    if (typeof touched === "string") return touched;
    const { parameter, start, end } = touched;
    return Number.isFinite(end - start) ? `${parameter + 1} ${start} ${end}` : `${parameter + 1}`;
  };
  return [
    ...borrows.map((parameter) => `borrows ${parameter + 1}`),
    ...reads.map((touched) => `reads ${spell(touched)}`),
    ...writes.map((touched) => `writes ${spell(touched)}`),
  ];
}

function parse(attribute: Attribute): MemorySummary | undefined {
  const borrows: number[] = [];
  const reads: TouchedMemory[] = [];
  const writes: TouchedMemory[] = [];
  for (const fact of attribute.arguments) {
    const [, verb, region, position, start = -Infinity, end = Infinity] =
      FACT.exec(`${fact}`) ?? [];
    if (!verb || (verb === "borrows" && region)) return undefined;
    const parameter = Number(position) - 1;
    if (verb === "borrows") borrows.push(parameter);
    else {
      const bytes = { parameter, start: +start, end: +end };
      (verb === "reads" ? reads : writes).push((region as TouchedMemory | undefined) ?? bytes);
    }
  }
  return { borrows, reads, writes };
}
