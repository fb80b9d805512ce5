/** The results of `strcmp`, `sprintf` and `snprintf`. */
import { builtins, cTypes, int, make } from "../../../ir/index.ts";
import type {
  Assign,
  Call,
  Cond,
  Func,
  Interval,
  SsaName,
  Statement,
  Value,
} from "../../../ir/index.ts";
import { totalOf, type Directive, type StringLengths } from "../../toolkit/index.ts";
import type { Rewrite } from "./string-calls.ts";

/** C lets a library fail on longer output. */
const LONGEST_OUTPUT = 4095n;
const INT_MAX = 2n ** 31n - 1n;

/** Only the sign of a difference is fixed, so the result must be used for equality alone. */
export function foldComparison(fn: Func, call: Call, strings: StringLengths): Rewrite | undefined {
  const { lhs } = call;
  const types = cTypes(fn.layout);
  if (lhs?.kind !== "ssa" || !fn.uses(lhs).every((use) => testsForZero(use, lhs))) return undefined;
  const pointers = call.operands as [Value, Value];
  const answer = (value: number): Rewrite => ({
    counter: "Comparisons folded",
    apply: () => void fn.replace(call, make.copy(lhs, int(types.int, value))),
  });

  const known = pointers.map((pointer) => strings.contents(pointer, call));
  const [a, b] = known.map(({ text, isWhole }) => (isWhole ? `${text}\0` : text)) as [
    string,
    string,
  ];
  if (!a.startsWith(b) && !b.startsWith(a)) return answer(1);
  if (known.every(({ isWhole }) => isWhole)) return answer(0);

  const whole = known.findIndex(({ isWhole }) => isWhole);
  if (whole < 0) return undefined;
  const bytes = BigInt(known[whole]!.text.length + 1);
  // `memcmp` may read all the bytes, also those after the other string's terminator.
  const room = strings.sizes.room(pointers[1 - whole]!, call, "object")?.bytes;
  if (!room || room.min < bytes) return undefined;
  const callee = builtins.callee("__builtin_memcmp", fn.layout);
  return {
    counter: "Comparisons given a length",
    apply: () => void fn.replace(call, make.call(lhs, callee, ...pointers, int(types.size, bytes))),
  };
}

/** The call stays. A single value replaces its result, and a range decides tests of it. */
export function foldFormatResult(
  fn: Func,
  call: Call,
  isBounded: boolean,
  directives: readonly Directive[],
  { sizes }: StringLengths,
): Rewrite | undefined {
  const { lhs } = call;
  const { min, max } = totalOf(directives);
  if (lhs?.kind !== "ssa" || max === undefined || max > LONGEST_OUTPUT) return undefined;
  if (isBounded && (sizes.interval(call.operands[1], call)?.max ?? INT_MAX + 1n) > INT_MAX)
    return undefined;
  if (fn.occursInAbnormalPhi(lhs)) return undefined;
  const least = int(cTypes(fn.layout).int, min);
  const uses = fn.uses(lhs).filter((use) => min === max || isDecided(use, lhs, { min, max }));
  if (uses.length === 0) return undefined;
  const apply = (): void => {
    if (min === max) return fn.replaceAllUses(lhs, least);
    // Every value of the range gives these tests the same answer, so any may stand for it.
    for (const test of uses as (Cond | Assign)[])
      fn.replace(test, { ...test, operands: [least, test.operands[1]!] });
  };
  return { counter: "Formatted lengths folded", apply };
}

function constantTest(use: Statement, name: SsaName): { op: string; value: bigint } | undefined {
  if (use.kind !== "cond" && use.kind !== "assign") return undefined;
  const [left, right] = use.operands;
  return left === name && right?.kind === "int" ? { op: use.op, value: right.value } : undefined;
}

function testsForZero(use: Statement, name: SsaName): boolean {
  const test = constantTest(use, name);
  return test?.value === 0n && (test.op === "eq" || test.op === "ne");
}

function isDecided(use: Statement, name: SsaName, { min, max }: Interval): boolean {
  const { op, value = 0n } = constantTest(use, name) ?? {};
  if (op === "eq" || op === "ne") return value < min || value > max;
  if (op === "lt" || op === "ge") return value <= min || value > max;
  return (op === "le" || op === "gt") && (value < min || value >= max);
}
