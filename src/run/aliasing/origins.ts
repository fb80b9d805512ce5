/** Sorts a function's accesses by where alias analysis takes them to point. */
import { aliasing } from "../../../ir/analysis/alias/index.ts";
import {
  targetsMeet,
  type MemoryObject,
  type PointerTargets,
} from "../../../ir/analysis/alias/objects.ts";
import { forEachOperand } from "../../../ir/core/operands.ts";
import type { FunctionDefinition } from "../../../ir/core/program.ts";
import type { Symbols } from "../../../ir/core/symbols.ts";
import { isPlace, isValue, type Operand } from "../../../ir/core/values.ts";
import { inspect } from "../../../ir/function/snapshot.ts";

/** What the accesses with the same targets have in common. */
export interface Origin {
  /** From 1 up, within its function. */
  readonly id: number;
  /** The `restrict` parameter that they derive from. */
  readonly parameter: string | undefined;
  /** The origins that `restrict` or an allocation keeps away from this one. */
  readonly apart: Set<Origin>;
}

/** For each place, and each pointer argument, that is held apart from some other. */
export function findOrigins(
  definition: FunctionDefinition,
  program: Symbols,
): ReadonlyMap<Operand, Origin> {
  return inspect(definition, program, (fn) => {
    const alias = aliasing(fn);
    const numbers = new Map<MemoryObject, number>();
    const numberOf = (object: MemoryObject): number =>
      numbers.get(object) ?? numbers.set(object, numbers.size).size - 1;
    const byTargets = new Map<string, [Origin, PointerTargets]>();
    const origins = new Map<Operand, Origin>();
    const note = (operand: Operand, targets: PointerTargets): void => {
      const key = `${targets.open} ${targets.objects.map(numberOf).sort()}`;
      if (!byTargets.has(key)) {
        const parameter = fn.parameters.find((p) => targets.objects.includes(alias.pointee(p)!));
        const origin = { id: byTargets.size + 1, parameter: parameter?.name };
        byTargets.set(key, [{ ...origin, apart: new Set() }, targets]);
      }
      origins.set(operand, byTargets.get(key)![0]);
    };
    for (const statement of definition.blocks.flatMap((block) => block.statements)) {
      if (statement.kind === "debug") continue;
      forEachOperand(statement, (operand) => {
        if (isPlace(operand)) note(operand, alias.reference(operand).targets);
        else if (statement.kind === "call" && isValue(operand) && operand.type.kind === "pointer")
          note(operand, alias.referenceAt(operand).targets);
      });
    }
    for (const [origin, targets] of byTargets.values()) {
      if (!targets.objects.some(({ kind }) => kind === "argument" || kind === "heap")) continue;
      for (const [other, otherTargets] of byTargets.values()) {
        if (targetsMeet(targets, otherTargets)) continue;
        origin.apart.add(other);
        other.apart.add(origin);
      }
    }
    return new Map([...origins].filter(([, { apart }]) => apart.size > 0));
  });
}
