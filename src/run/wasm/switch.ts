import type { Body, Label } from "./body.ts";
import { i32, i64, wrap, type Code, type IntegerInstructions } from "./instructions.ts";

export interface Case {
  readonly low: bigint;
  readonly high: bigint;
  readonly label: Label;
}

/** Below the largest table that engines take. */
const LARGEST_TABLE = 60_000n;

/** Branches by a value: through tables where the cases are dense, else by binary search. */
export function branchOnValue(
  body: Body,
  value: { readonly code: Code; readonly as: IntegerInstructions; readonly signed: boolean },
  cases: readonly Case[],
  otherwise: Label,
): void {
  const { code, as, signed } = value;
  const sorted = cases.toSorted((a, b) => (a.low < b.low ? -1 : 1));
  const above = (low: bigint): Code => as.sub(code, as.constant(low));

  const search = (first: number, end: number): void => {
    const count = end - first;
    if (count <= 3) {
      for (const { low, high, label } of sorted.slice(first, end)) {
        body.branchIf(as.leU(above(low), as.constant(high - low)), label);
      }
      return body.branch(otherwise);
    }
    const base = sorted[first]!.low;
    const span = sorted[end - 1]!.high - base + 1n;
    if (span <= BigInt(count) * 8n && span <= LARGEST_TABLE) {
      const table = Array.from({ length: Number(span) }, () => otherwise);
      for (const { low, high, label } of sorted.slice(first, end)) {
        table.fill(label, Number(low - base), Number(high - base) + 1);
      }
      if (as === i32) return body.branchTable(above(base), table, otherwise);
      body.branchIf(i64.geU(above(base), i64.constant(span)), otherwise);
      return body.branchTable(wrap(above(base)), table, otherwise);
    }
    const middle = first + (count >> 1);
    const below = (signed ? as.ltS : as.ltU)(code, as.constant(sorted[middle]!.low));
    body.when(below, () => search(first, middle));
    search(middle, end);
  };
  search(0, sorted.length);
}
