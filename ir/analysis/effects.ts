/** What a statement may do besides computing its result. */
import { builtinOf, type Builtin } from "../builtins/index.ts";
import type { Func } from "../function/func.ts";
import { forEachOperand } from "../core/operands.ts";
import { isVolatile } from "../core/places.ts";
import { hasAttribute, type FunctionDeclaration } from "../core/program.ts";
import { calleeName, type Assign, type Call, type Draft } from "../core/statements.ts";
import { scalarOf, type Type } from "../core/types.ts";
import { isPlace } from "../core/values.ts";
import { operators } from "../core/operators.ts";

/** "arguments" is the memory that the call's pointer arguments point into. */
export type MemoryReach = "nothing" | "arguments" | "anything";

type Attributes = FunctionDeclaration["attributes"];

/** What the callee does. The call itself also reads its aggregate arguments and writes its lhs. */
export interface CallEffects {
  readonly builtin: Builtin | undefined;
  readonly reads: MemoryReach;
  readonly writes: MemoryReach;
  /** It may set `errno`, which `writes` leaves out. */
  readonly setsErrno: boolean;
  /** It changes nothing and surely returns, so an unused call can go. */
  readonly removable: boolean;
  readonly noreturn: boolean;
  readonly returnsTwice: boolean;
  /** The result points to fresh memory. */
  readonly allocates: boolean;
}

/** What a call's callee may do, by the table of builtins or by its attributes. */
export function callEffects(
  fn: Pick<Func, "program" | "semantics">,
  call: Draft<Call>,
): CallEffects {
  const builtin = builtinOf(call, fn.program);
  if (builtin) {
    const { effects, noreturn, returnsTwice, allocates } = builtin;
    const setsErrno = builtin.setsErrno && fn.semantics.mathErrno;
    const reads = effects === "any" ? "anything" : effects === "const" ? "nothing" : "arguments";
    const writes = effects === "pure" ? "nothing" : reads;
    const removable = writes === "nothing" && !noreturn && !setsErrno;
    return { builtin, reads, writes, setsErrno, removable, noreturn, returnsTwice, allocates };
  }
  const name = calleeName(call);
  const callee = name === undefined ? undefined : fn.program.function(name);
  const attributes = callee?.attributes ?? NO_ATTRIBUTES;
  let effects = byAttributes.get(attributes);
  if (!effects) byAttributes.set(attributes, (effects = effectsOfAttributes(attributes)));
  return effects;
}

const NO_ATTRIBUTES: Attributes = [];
const byAttributes = new WeakMap<Attributes, CallEffects>();

function effectsOfAttributes(attributes: Attributes): CallEffects {
  const has = (attribute: string): boolean => hasAttribute({ attributes }, attribute);
  const reads = has("const") ? "nothing" : "anything";
  const writes = has("const") || has("pure") ? "nothing" : "anything";
  const [noreturn, returnsTwice] = [has("noreturn"), has("returns_twice")];
  const removable = writes === "nothing" && !noreturn && !returnsTwice && !has("looping");
  // With arguments, the attribute only names the function that frees the result.
  const allocates = attributes.some(
    (each) => each.name === "malloc" && each.arguments.length === 0,
  );
  const builtin = undefined;
  return { builtin, reads, writes, setsErrno: false, removable, noreturn, returnsTwice, allocates };
}

/** Whether a statement reads or writes a volatile place. */
export function accessesVolatile(statement: Draft): boolean {
  switch (statement.kind) {
    case "assign":
    case "phi":
    case "cond":
    case "clobber":
      return false;
    case "load":
      return isVolatile(statement.operands[0]);
    case "store": {
      const source = statement.operands[0];
      return isVolatile(statement.lhs) || (isPlace(source) && isVolatile(source));
    }
    default:
      return hasVolatileOperand(statement);
  }
}

function hasVolatileOperand(statement: Draft): boolean {
  let found = false;
  forEachOperand(statement, (operand) => (found ||= isPlace(operand) && isVolatile(operand)));
  return found;
}

/**
 * Whether a statement must run even if nothing reads the SSA names that it defines: it branches,
 * writes memory, is volatile, or may do more than we know. Undefined behaviour is no such reason.
 */
export function hasSideEffects(fn: Func, statement: Draft): boolean {
  switch (statement.kind) {
    case "phi":
    case "debug":
      return false;
    case "assign":
      return fn.semantics.trapv && mayOverflow(statement);
    case "load":
      return accessesVolatile(statement);
    case "call":
      if (statement.lhs && statement.lhs.kind !== "ssa") return true;
      return !callEffects(fn, statement).removable || accessesVolatile(statement);
    case "asm":
      return (
        statement.volatile ||
        statement.labels.length > 0 ||
        statement.outputs.length === 0 ||
        statement.clobbers.includes("memory") ||
        statement.outputs.some((output) => output.kind !== "ssa") ||
        accessesVolatile(statement)
      );
    case "store":
    case "clobber":
    case "cond":
    case "switch":
    case "return":
    case "goto":
    case "opaque":
    case "predict":
      return true;
  }
}

/**
 * Whether the program may end, hang, or be seen to do something at a statement: a call of `exit`,
 * `puts` or an unknown function, a volatile access, an `asm`, a sum that `-ftrapv` checks. What may
 * be undefined must not move above it: `puts ("bye"); x = 1 / 0;` prints before it fails.
 * A plain store, `memcpy` and `sqrt` do not stop.
 */
export function mayStop(fn: Pick<Func, "program" | "semantics">, statement: Draft): boolean {
  switch (statement.kind) {
    case "asm":
    case "opaque":
      return true;
    case "assign":
      return fn.semantics.trapv && mayOverflow(statement);
    case "call": {
      const { removable, builtin } = callEffects(fn, statement);
      const onlyWritesMemory = builtin?.effects === "arguments" || builtin?.setsErrno;
      return !(removable || onlyWritesMemory) || accessesVolatile(statement);
    }
    default:
      return accessesVolatile(statement);
  }
}

/**
 * Whether, under `-frounding-math`, a statement's result may depend on the rounding mode: `a / b`,
 * `(float) n`, `lrint (x)`, or a call of any function of the program, even one that is `const`.
 */
export function dependsOnRounding(
  fn: Pick<Func, "program" | "semantics">,
  statement: Draft,
): boolean {
  if (!fn.semantics.roundingMath) return false;
  if (statement.kind === "assign") return rounds(statement);
  if (statement.kind !== "call") return false;
  if (!builtinOf(statement, fn.program)) return true;
  return [statement.lhs, ...statement.operands].some((each) => each && mayBeFloat(each.type));
}

function rounds({ op, lhs }: Draft<Assign>): boolean {
  return !operators[op].quiet && mayBeFloat(lhs.type);
}

function mayBeFloat(type: Type): boolean {
  const { kind } = scalarOf(type);
  return kind === "float" || kind === "unknown";
}

function mayOverflow(statement: Draft): boolean {
  if (statement.kind !== "assign" || !operators[statement.op].overflows) return false;
  const type = scalarOf(statement.lhs.type);
  return type.kind === "unknown" || (type.kind === "integer" && type.signed);
}

/**
 * Whether an `assign` can run where it did not before: it is defined for all values of its SSA
 * operands, raises no floating-point exception that the flags care about, and does not depend on
 * the rounding mode.
 */
export function isSpeculatable(fn: Pick<Func, "semantics">, statement: Draft): boolean {
  if (statement.kind !== "assign") return false;
  const { op, lhs, operands } = statement;
  const types = [lhs, ...operands].map((value) => scalarOf(value.type));
  if (op === "copy") return true;
  if (fn.semantics.roundingMath && rounds(statement)) return false;
  const { partial, quiet, divides, shifts } = operators[op];
  if (partial || types.some((type) => type.kind === "unknown")) return false;
  if (types.some((type) => type.kind === "float")) return quiet || !fn.semantics.trappingMath;
  const right = operands[1]?.kind === "int" ? operands[1].value : undefined;
  if (op === "pointer_plus") return fn.semantics.wrapvPointer;
  if (divides) return right !== undefined && right !== 0n && right !== -1n;
  if (shifts) {
    const type = scalarOf(lhs.type);
    return right !== undefined && right >= 0n && type.kind === "integer" && right < type.bits;
  }
  return fn.semantics.wrapv || !mayOverflow(statement);
}
