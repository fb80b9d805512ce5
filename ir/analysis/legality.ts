/** Whether code may run earlier, or more often, than it does. `effects.ts` says what it does. */
import {
  componentOffset,
  extentOf,
  isComponent,
  isInvariant,
  objectOf,
  rootOf,
} from "../core/places.ts";
import { forEachUse } from "../core/operands.ts";
import { hasAttribute } from "../core/program.ts";
import { computation } from "../core/shapes.ts";
import type { Draft } from "../core/statements.ts";
import type { Symbols } from "../core/symbols.ts";
import { boolType, sameType, type Field, type Type } from "../core/types.ts";
import { int, type Place, type SsaName, type Value } from "../core/values.ts";
import type { Func } from "../function/func.ts";
import { defineAnalysis } from "./analysis.ts";
import { accessesVolatile, isSpeculatable } from "./effects.ts";
import type { Loop } from "./loops.ts";

/**
 * Whether a statement may trap, or be undefined, where it runs with operands that it did not get
 * before: `x / y`, a signed `x + 1`, `*p`, or `f < g` on floats. If not, it may leave its guard.
 * Every call and every store may.
 */
export function mayTrap(fn: Func, statement: Draft): boolean {
  switch (statement.kind) {
    case "assign":
      return !isSpeculatable(fn, statement);
    case "cond": {
      const test = computation<Draft>("assign", statement.op, int(boolType, 0), statement.operands);
      return !isSpeculatable(fn, test);
    }
    case "load": {
      const [place] = statement.operands;
      const isThere =
        liesInsideVariable(fn.program, place) && !endingLocals(fn).has(objectOf(place));
      return !isThere || accessesVolatile(statement);
    }
    case "phi":
    case "switch":
    case "predict":
    case "debug":
      return false;
    case "store":
    case "clobber":
    case "call":
    case "return":
    case "goto":
    case "asm":
    case "opaque":
      return true;
  }
}

/**
 * Whether a place is a declared piece of a local, or of a global that surely exists, so that a read
 * of it keeps its promises anywhere. `*(float *) &x` may be valid only where its guard holds.
 */
export function liesInsideVariable(program: Symbols, place: Place): boolean {
  for (let part = place; isComponent(part); part = part.base) {
    if (part.kind !== "index") continue;
    const offset = componentOffset(part) ?? -1;
    if (offset < 0 || offset >= part.base.type.size * 8) return false;
  }
  const { base, offset, bits } = extentOf(place);
  if (offset === undefined || bits === undefined || offset < 0) return false;
  if (base.kind === "global") {
    const variable = program.variable(base.name);
    if (variable && hasAttribute(variable, "weak")) return false;
  } else if (base.kind !== "local") return false;
  if (offset + bits > base.type.size * 8) return false;
  const root = rootOf(place);
  if (root.kind !== "mem") return true;
  const { target } = root.aliasType;
  const start = extentOf(root).offset! / 8;
  const { align } = root.type;
  const isAligned = base.type.align >= align && start % align === 0;
  const isBytes = target.kind === "integer" && target.bits === 8;
  return isAligned && (isBytes || declares(base.type, start, target));
}

/** Whether an object has a member or element of a type at an offset, outside its unions. */
function declares(outer: Type | undefined, offset: number, wanted: Type): boolean {
  while (outer && !(offset === 0 && sameType(outer, wanted))) {
    if (outer.kind === "array") {
      outer = outer.element;
      offset %= outer.size;
    } else if (outer.kind === "record" && outer.definition.keyword === "struct") {
      const field: Field | undefined = outer.definition.fields.findLast(
        (each) => each.offset <= offset * 8,
      );
      outer = field?.bitField ? undefined : field?.type;
      offset -= (field?.offset ?? 0) / 8;
    } else return false;
  }
  return outer !== undefined;
}

/** The locals whose storage ends before their function does. */
const endingLocals = defineAnalysis("code", (fn) => {
  const found = new Set<Place>();
  for (const statement of fn.statements())
    if (statement.kind === "clobber") found.add(objectOf(statement.lhs));
  return found;
});

/**
 * Whether a value may come from a variable that nothing has set. To branch on such a value is
 * undefined, so a test of it must not move ahead of its guard. As in GCC, what is loaded from
 * memory counts as set.
 */
export function mayBeUninitialized(fn: Func, value: Value): boolean {
  if (value.kind !== "ssa") return false;
  const sources = new Set<SsaName>([value]);
  for (const name of sources) {
    if (name.isDefault && !name.variable?.isParameter) return true;
    const definition = fn.definition(name);
    if (definition?.kind === "phi" || definition?.kind === "assign")
      forEachUse(definition, (each) => sources.add(each));
  }
  return false;
}

/** Whether a value is set before a loop is entered, and so is the same in every iteration. */
export function isLoopInvariant(fn: Func, loop: Loop, value: Value): boolean {
  if (value.kind !== "ssa") return isInvariant(value);
  const definition = fn.definition(value);
  return !definition || !loop.contains(fn.blockOf(definition));
}
