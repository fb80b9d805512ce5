/** Calls as C expressions. */
import { builtinOf } from "../../../builtins/index.ts";
import type { FunctionDefinition } from "../../../core/program.ts";
import { calleeName, type Call } from "../../../core/statements.ts";
import type { FunctionType, Type } from "../../../core/types.ts";
import { int, isPlace, isValue, type Place, type Value } from "../../../core/values.ts";
import { formulaOfCall } from "../../../semantics/internal-calls.ts";
import { integerText } from "./constants.ts";
import { formulaText, internalCall } from "./internal-functions.ts";
import { lvalue, valueText, type Scope } from "./memory.ts";
import { declare, NotInC, type CTypes } from "./types.ts";
import type { Unit } from "./unit.ts";

/** Hints, and markers of control flow that C's own `setjmp` brings along. */
const NO_CODE = /^(\.(ASSUME|FALLTHROUGH|ABNORMAL_DISPATCHER|NOP)|__builtin_setjmp_receiver)$/;
const NESTED = /^__builtin_(nonlocal_goto|(init|adjust)_(heap_)?(trampoline|descriptor))$/;

export function argumentText(scope: Scope, operand: Value | Place): string {
  return isPlace(operand) ? lvalue(scope, operand) : valueText(scope, operand);
}

/** `name (parameters)` with its result type. With no name, the type of a pointer to it. */
export function prototypeText(
  types: CTypes,
  type: Omit<FunctionType, "kind" | "size" | "align">,
  name: string,
  parameterNames: readonly string[] = [],
): string {
  const parameters = type.parameters.map((parameter, i) =>
    parameterNames[i] ? declare(types.of(parameter), parameterNames[i]) : types.of(parameter),
  );
  const open = !type.prototyped || (type.variadic && parameters.length === 0);
  if (type.variadic) parameters.push("...");
  const list =
    open && parameterNames.length === 0 ? types.anyArguments() : parameters.join(", ") || "void";
  return declare(types.of(type.result), `${name} (${list})`);
}

/** Nothing if the call does nothing. */
export function callText(scope: Scope, caller: FunctionDefinition, call: Call): string | undefined {
  const { types, unit } = scope;
  const { operands, lhs, signature } = call;
  const name = calleeName(call);
  if (name !== undefined && !unit.symbols.definition(name)) {
    if (NO_CODE.test(name)) return undefined;
    if (name === ".VA_ARG") {
      const { result } = signature;
      const type = result.kind === "void" ? pointee(operands[1]) : result;
      const list = vaList(argumentText(scope, operands[0]!));
      // A narrow `_BitInt` is passed as it is, but the C type that holds it travels as an `int`.
      if (type?.kind === "integer" && type.size * 8 < types.layout.intBits)
        return `(${types.of(type)}) __builtin_va_arg (${list}, int)`;
      return type && `__builtin_va_arg (${list}, ${types.of(type)})`;
    }
    if (name === ".DEFERRED_INIT") return lhs && initialValue(types, lhs.type, operands[1]);
    if (name.startsWith(".")) {
      const effects = builtinOf(call, unit.symbols)?.effects;
      if (!lhs && (effects === "const" || effects === "pure")) return undefined;
      if (!operands.every(isValue)) throw new NotInC(`'${name}' is given memory`);
      return internalCall(scope, name.slice(1), signature.result, operands);
    }
    const formula = operands.every(isValue) && formulaOfCall(name, signature.result, operands);
    if (formula) return formulaText(scope, formula, signature.result, operands as Value[]);
  }
  const texts = operands.map((operand) => argumentText(scope, operand));
  if (call.forwardsVarargs) texts.push("__builtin_va_arg_pack ()");
  const builtin = name === undefined ? undefined : builtinName(scope, call, name);
  if (builtin === undefined) return `${calleeText(scope, caller, call)} (${texts.join(", ")})`;
  const text = builtinCall(scope, caller, builtin, texts, operands);
  const needsCast = signature.result.kind === "pointer" || signature.result.kind === "vector";
  return needsCast ? `(${types.of(signature.result)}) ${text}` : text;
}

/** `-ftrivial-auto-var-init` gives zero, or as its kind 1 the byte 0xfe throughout. */
function initialValue(types: CTypes, type: Type, kind: Value | Place | undefined): string {
  const byte = kind?.kind === "int" && kind.value === 1n ? "fe" : "00";
  if (type.kind === "integer")
    return integerText(types, type, int(type, BigInt(`0x${byte.repeat(type.size)}`)).value);
  const fill = `__builtin_memset (&filled, 0x${byte}, sizeof filled);`;
  return `({ ${declare(types.of(type), "filled")}; ${fill} filled; })`;
}

function pointee(operand: Value | Place | undefined): Type | undefined {
  const target = operand?.type.kind === "pointer" ? operand.type.target : undefined;
  return target?.kind === "void" ? undefined : target;
}

/** What to call, if it is one of GCC's builtins: no library has those that stand for instructions. */
function builtinName({ unit }: Scope, call: Call, name: string): string | undefined {
  const { symbols } = unit;
  if (symbols.definition(name)) return undefined;
  if (/^__(builtin|atomic|sync)_\w+$/.test(name)) return name;
  const isKnown = builtinOf(call, symbols)?.signature !== undefined;
  return isKnown && !symbols.function(name)?.assemblerName ? `__builtin_${name}` : undefined;
}

function builtinCall(
  scope: Scope,
  caller: FunctionDefinition,
  name: string,
  texts: readonly string[],
  operands: Call["operands"],
): string {
  const [a = "", b = ""] = texts;
  const lastParameter = (): string => {
    const last = caller.parameters.at(-1);
    if (!caller.type.variadic) throw new NotInC("'va_start' needs '...' after a parameter");
    // C23 lets '...' stand alone.
    return last ? scope.local(last) : "0";
  };
  switch (name) {
    case "__builtin_va_start":
      return `${name} (${vaList(a)}, ${lastParameter()})`;
    case "__builtin_next_arg":
      return `${name} (${lastParameter()})`;
    case "__builtin_dwarf_cfa":
      // GCC's own calls, for nested functions, have an argument that it would refuse from C.
      return `${name} ()`;
    case "__builtin_va_end":
      return `${name} (${vaList(a)})`;
    case "__builtin_va_copy": {
      // Where a `va_list` is an array, the source is passed by its address.
      const isArray =
        operands[1]?.type.kind === "pointer" && scope.types.layout.target === "x86_64";
      return `${name} (${vaList(a)}, ${isArray ? vaList(b) : b})`;
    }
    case "__builtin_alloca_with_align":
    case "__builtin_alloca_with_align_and_max": {
      // These end with their C block, and `alloca` lasts until the stack is restored.
      const align = operands[1]?.kind === "int" ? operands[1].value / 8n : 1n;
      if (align <= 16n) return `__builtin_alloca (${a})`;
      const start = `(__UINTPTR_TYPE__) __builtin_alloca (${a} + ${align})`;
      return `((${start} + ${align - 1n}) & -(__UINTPTR_TYPE__) ${align})`;
    }
    case "__builtin_memcmp_eq":
    case "__builtin_strncmp_eq":
    case "__builtin_strcmp_eq":
      return `__builtin_memcmp (${texts.join(", ")})`;
    default:
      if (NESTED.test(name)) throw new NotInC(`'${name}' serves a nested function`);
      return `${name} (${texts.map((text, i) => withPlainChars(text, operands[i]?.type)).join(", ")})`;
  }
}

/** A target's builtins take vectors of plain `char`, which C tells from those of `signed char`. */
function withPlainChars(text: string, type: Type | undefined): string {
  if (type?.kind !== "vector" || type.element.size !== 1) return text;
  return `(char __attribute__ ((vector_size (${type.size})))) ${text}`;
}

function vaList(pointer: string): string {
  return `*(__builtin_va_list *) ${pointer}`;
}

/** The callee, cast to take just these arguments unless it was declared so. */
function calleeText(scope: Scope, caller: FunctionDefinition, call: Call): string {
  const { types, unit } = scope;
  const { callee, signature, operands } = call;
  const symbol =
    callee.kind === "address" && callee.place.kind === "function" ? callee.place : undefined;
  const definition = symbol && unit.symbols.definition(symbol.name);
  const declared = symbol && (unit.symbols.function(symbol.name)?.type ?? symbol.type);
  const { variadic, prototyped, parameters } = definition?.type ?? signature;
  // GCC passes a `char` or `short` as an `int`, which the prototype narrows again.
  const passedAs = ({ type }: Value | Place, i: number): Type =>
    type.kind === "integer" && parameters[i]?.kind === "integer" ? parameters[i] : type;
  const actual = {
    result: signature.result,
    parameters: operands.slice(0, variadic ? parameters.length : undefined).map(passedAs),
    variadic,
    prototyped: prototyped || definition !== undefined,
  };
  const wanted = prototypeText(types, actual, "(*)");
  const matches =
    declared !== undefined && declaredPrototype(unit, symbol!.name, declared) === wanted;
  if (!symbol || !matches) return `((${wanted}) ${valueText(scope, callee)})`;
  // In a body from a header, its own name means the function that is defined elsewhere.
  if (definition?.linkage !== "inline-only" || definition === caller) return unit.mention(symbol);
  unit.inlined.add(symbol.name);
  return unit.inlineIdentifier(symbol.name);
}

/** How the file declares a function. A declaration alone may have types that we do not know. */
export function declaredPrototype(
  { types, symbols }: Unit,
  name: string,
  type: FunctionType,
  identifier: string = "(*)",
): string {
  const isDefined = symbols.definition(name) !== undefined;
  try {
    return prototypeText(types, { ...type, prototyped: type.prototyped || isDefined }, identifier);
  } catch (error) {
    if (!(error instanceof NotInC)) throw error;
    return `void ${identifier} ()`;
  }
}
