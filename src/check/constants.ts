/** The values around which the behaviour of some functions is likely to change. */
import { floatToNumber } from "../../ir/core/float.ts";
import { forEachOperand, walkOperand } from "../../ir/core/operands.ts";
import type { FunctionDefinition } from "../../ir/core/program.ts";
import type { Assign } from "../../ir/core/statements.ts";
import type { Operand, Value } from "../../ir/core/values.ts";

export interface Constants {
  /** What inputs are compared with, then every other integer. */
  readonly integers: readonly bigint[];
  /** How many of the integers are of the first sort. */
  readonly boundaries: number;
  readonly floats: readonly number[];
  readonly strings: readonly string[];
}

const LONGEST_CHAIN = 6;
const known = new WeakMap<FunctionDefinition, Constants>();

export function constantsOf(definitions: readonly FunctionDefinition[]): Constants {
  const all = definitions.map((each) => known.get(each) ?? known.set(each, mine(each)).get(each)!);
  const boundaries = new Set(all.flatMap((each) => each.integers.slice(0, each.boundaries)));
  return {
    integers: [...new Set([...boundaries, ...all.flatMap((each) => each.integers)])],
    boundaries: boundaries.size,
    floats: [...new Set(all.flatMap((each) => each.floats))],
    strings: [...new Set(all.flatMap((each) => each.strings))],
  };
}

function mine({ blocks }: FunctionDefinition): Constants {
  const [boundaries, integers] = [new Set<bigint>(), new Set<bigint>()];
  const [floats, strings] = [new Set<number>(), new Set<string>()];
  const note = (operand: Operand): void => {
    if (operand.kind === "int") integers.add(operand.value);
    else if (operand.kind === "float") floats.add(floatToNumber(operand));
    else if (operand.kind === "string") strings.add(operand.bytes);
  };
  const assigns = new Map<Value, Assign>();
  for (const { statements } of blocks)
    for (const each of statements) if (each.kind === "assign") assigns.set(each.lhs, each);
  /** `x + 5 == 100` gives 100 and 95. */
  const solve = (name: Value, wanted: bigint | undefined): void => {
    for (let i = 0; wanted !== undefined && i < LONGEST_CHAIN; i++) {
      boundaries.add(wanted);
      const assign = assigns.get(name);
      wanted = assign && undo(assign, wanted);
      name = assign?.operands[0] ?? name;
    }
  };
  for (const { phis, statements, successors } of blocks) {
    for (const each of [...phis, ...statements]) {
      if (each.kind === "debug") continue;
      forEachOperand(each, (operand) => walkOperand(operand, note));
      const tests =
        each.kind === "cond" ||
        (each.kind === "assign" && /^([lg][te]|eq|ne|min|max)$/.test(each.op));
      if (tests && each.operands[1]?.kind === "int")
        solve(each.operands[0]!, each.operands[1].value);
      if (each.kind !== "switch") continue;
      for (const { low, high } of successors.flatMap((edge) => edge.cases ?? [])) {
        solve(each.operands[0], low);
        solve(each.operands[0], high);
      }
    }
  }
  return {
    integers: [...new Set([...boundaries, ...integers])],
    boundaries: boundaries.size,
    floats: [...floats],
    strings: [...strings],
  };
}

/** A first operand with which an assignment gives about this result. */
function undo({ op, operands: [, second] }: Assign, result: bigint): bigint | undefined {
  if (op === "copy" || op === "convert") return result;
  if (op === "negate") return -result;
  if (op === "bit_not") return ~result;
  if (second?.kind !== "int" || second.value === 0n) return undefined;
  const { value } = second;
  const count = value & 127n;
  if (op === "plus") return result - BigInt.asIntN(second.type.bits, value);
  if (op === "minus") return result + value;
  if (op === "bit_xor") return result ^ value;
  if (op === "bit_and") return result === 0n ? value : result;
  if (op === "mult") return result / value;
  if (op === "trunc_div") return result * value;
  if (op === "lshift") return result >> count;
  return op === "rshift" ? result << count : undefined;
}
