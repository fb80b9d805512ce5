/** Holds each name to its ranges wherever it is used, and each branch to its known edge. */
import type { Range } from "../../ir/analysis/ranges/index.ts";
import { formatOperand, formatStatement } from "../../ir/text/dump/print/format.ts";
import type { Observation } from "../run/observer.ts";
import type { Analysed, Verdicts } from "./verdicts.ts";

type Point = Extract<Observation, { kind: "statement" | "edge" }>;

interface Claim {
  /** An index into the point's names. */
  readonly index: number;
  readonly range: Range;
  readonly where: string;
}

export class RangeClaims {
  readonly #verdicts: Verdicts;
  readonly #claims = new Map<Point, Claim[]>();

  constructor(verdicts: Verdicts) {
    this.#verdicts = verdicts;
  }

  at(point: Point, subject: Analysed, valueOf: (index: number) => bigint | undefined): void {
    let claims = this.#claims.get(point);
    if (!claims) this.#claims.set(point, (claims = this.#ask(point, subject)));
    for (const { index, range, where } of claims) {
      const value = valueOf(index);
      if (value === undefined) continue;
      this.#verdicts.held.range++;
      if (range.contains(value)) continue;
      const { fn } = subject;
      const statement = point.kind === "edge" ? fn.block(point.from)!.last : point.statement;
      const claim = `'${formatOperand(point.names[index]!)}' is in ${range} ${where}`;
      this.#verdicts.refute("range", fn, statement?.location, claim, `it is ${value}`);
    }
  }

  /** The claims at a point that is reached for the first time. */
  #ask(point: Point, { fn, ranges }: Analysed): Claim[] {
    const claims: Claim[] = [];
    const add = (index: number, range: Range | undefined, where: string): void => {
      if (range && !range.isVarying) claims.push({ index, range, where });
    };
    point.names.forEach((name, i) => add(i, ranges.of(name), "everywhere"));
    if (point.kind === "statement") {
      const { names, statement } = point;
      const where = `at '${formatStatement(statement)}'`;
      names.forEach((name, i) => add(i, ranges.at(name, statement), where));
      return claims;
    }
    const block = fn.block(point.from)!;
    const edge = block.edgeTo(fn.block(point.to)!)!;
    const where = `from block ${point.from} to ${point.to}`;
    point.names.forEach((name, i) => add(i, ranges.onEdge(name, edge), where));
    const known = ranges.knownEdge(block);
    if (known) this.#verdicts.held.range++;
    if (known && known !== edge) {
      const claim = `block ${block.id} always goes to ${known.to.id}`;
      this.#verdicts.refute("range", fn, block.last?.location, claim, `it goes to ${point.to}`);
    }
    return claims;
  }
}
