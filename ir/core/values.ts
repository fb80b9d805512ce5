/**
 * What statements work on. A value is held in a register or known before the program runs; a
 * place is a piece of memory. All are immutable. SSA names and locals are compared by identity.
 */
import { printable } from "./printable.ts";
import type { Location } from "./location.ts";
import type { Operator } from "./operators.ts";
import {
  boolType,
  type ComplexType,
  type Field,
  type FloatType,
  type FunctionType,
  type IntegerLike,
  type PointerType,
  type Type,
  type VectorType,
} from "./types.ts";

/** `x_3` or `_3`. Made by `Func.newName` and `Func.defaultName`. */
export interface SsaName {
  readonly kind: "ssa";
  readonly type: Type;
  /** Unique in its function. */
  readonly version: number;
  /** The variable that it is a version of. */
  readonly variable: Local | undefined;
  /** What to call a name that has no variable, such as `iftmp.0`. */
  readonly hint: string | undefined;
  /** `x_3(D)`: no statement defines it. It is a parameter's argument, or else uninitialized. */
  readonly isDefault: boolean;
}

/** An integer or pointer constant. Made by `int`. */
export interface IntConstant {
  readonly kind: "int";
  readonly type: IntegerLike;
  /** Within the range of the type. */
  readonly value: bigint;
}

/** A floating-point constant, kept as its bits. Made by `float`. */
export interface FloatConstant {
  readonly kind: "float";
  readonly type: FloatType;
  /** The encoding in the type's format, so that NaNs and `long double` are exact. */
  readonly bits: bigint;
}

/** A constant vector, with every lane, or a complex constant, with both parts. */
export interface CompositeConstant {
  readonly kind: "composite";
  readonly type: VectorType | ComplexType;
  readonly elements: readonly (IntConstant | FloatConstant)[];
}

/** A constant of an unknown type. It is carried as text, and never computed with. */
export interface Literal {
  readonly kind: "literal";
  readonly type: Type;
  readonly text: string;
}

/** `&place`. One that is not invariant appears only as the operand of a `copy`. */
export interface Address {
  readonly kind: "address";
  readonly type: PointerType;
  readonly place: Place;
}

/** A number, or a vector or complex number made of them. */
export type Constant = IntConstant | FloatConstant | CompositeConstant;
/** What operators compute with: `x_1`, `5`, `&g`. Using one reads no memory. */
export type Value = SsaName | Constant | Literal | Address;

/**
 * A parameter or automatic variable. Used as a place, it is memory in the function's frame, and
 * a parameter's memory starts out holding its argument. A function keeps no list of locals.
 */
export interface Local {
  readonly kind: "local";
  readonly type: Type;
  /** Need not be unique. A temporary is called `D.n`. */
  readonly name: string;
  readonly isParameter: boolean;
  /** The machine register of `register long r asm ("r10")`. Such a variable is `volatile`. */
  readonly register?: string;
  /** It holds, or points to, characters that need have no terminator. */
  readonly nonstring?: true;
  /**
   * Absent for a variable of the source. A "temporary" is the compiler's, and a "piece" is a part
   * of a split aggregate. Text tells them by their names, as in `iftmp.3` and `point$x`.
   */
  readonly role?: "temporary" | "piece" | undefined;
  /** It was declared as `int x = x;`, which asks for no warning that it is uninitialized. */
  readonly selfInitialized?: true;
  readonly location?: Location | undefined;
}

/** A variable with static storage. The program holds its linkage and initializer. */
export interface Global {
  readonly kind: "global";
  readonly type: Type;
  /** Unique in the program. */
  readonly name: string;
  /** What dumps call it if that differs, as for a `static` inside a function. */
  readonly displayName?: string;
}

/** A function, to take the address of. GCC's internal functions are called `.NAME`. */
export interface FunctionSymbol {
  readonly kind: "function";
  readonly type: FunctionType;
  readonly name: string;
}

/** A label, to take the address of. */
export interface LabelSymbol {
  readonly kind: "label";
  readonly type: Type;
  readonly name: string;
  /** The function that it is in. */
  readonly owner: string;
}

/** The array of characters that `"abc"` stands for. */
export interface StringLiteral {
  readonly kind: "string";
  readonly type: Type;
  /** One character per byte, with the terminator. The rest of a longer array is zero. */
  readonly bytes: string;
}

/** `*(type *) ((char *) pointer + offset)`. Made by `memory`. */
export interface MemoryRef {
  readonly kind: "mem";
  readonly type: Type;
  readonly pointer: Value;
  readonly offset: number;
  /** Its target is the type that counts for type-based aliasing. */
  readonly aliasType: PointerType;
}

/** GCC's `TARGET_MEM_REF`: the memory at `pointer + offset + index * step + index2`. */
export interface TargetMemoryRef extends Omit<MemoryRef, "kind"> {
  readonly kind: "targetMem";
  readonly index: Value | undefined;
  readonly step: number;
  readonly index2: Value | undefined;
}

/** `base.field`. Made by `places.fieldOf`. */
export interface FieldRef {
  readonly kind: "field";
  readonly type: Type;
  readonly base: Place;
  /** Its offset means nothing unless the base is a complete record. */
  readonly field: Field;
  /** Further bytes from the start, for a member that follows one of variable size. */
  readonly extraOffset?: Value;
}

/** `base[index]`. Made by `places.elementOf`. */
export interface IndexRef {
  readonly kind: "index";
  readonly type: Type;
  readonly base: Place;
  readonly index: Value;
  /** The element's size in bytes, where the type does not tell it. */
  readonly stride?: Value;
}

/** `BIT_FIELD_REF <base, bits, offset>`, both in bits. */
export interface BitRangeRef {
  readonly kind: "bits";
  readonly type: Type;
  readonly base: Place;
  readonly bits: number;
  readonly offset: number;
}

/** `__real z` or `__imag z`, of a complex number in memory. */
export interface ComplexPartRef {
  readonly kind: "part";
  readonly type: Type;
  readonly base: Place;
  readonly part: "real" | "imag";
}

/** `VIEW_CONVERT_EXPR <type> (base)`. */
export interface ViewRef {
  readonly kind: "view";
  readonly type: Type;
  readonly base: Place;
}

/** A piece of a larger place. */
export type Component = FieldRef | IndexRef | BitRangeRef | ComplexPartRef | ViewRef;
/** An object that is named, not reached through a pointer. */
export type NamedPlace = Local | Global | FunctionSymbol | LabelSymbol | StringLiteral;
/** A place that is no part of another: `s` in `s.a[1]`, `*p_1` in `p_1->a`. */
export type RootPlace = NamedPlace | MemoryRef | TargetMemoryRef;
/** Memory that a statement reads or writes: `g`, `*p_1`, `s.a[i_2]`. */
export type Place = RootPlace | Component;

/** `{}`: an aggregate with every byte zero. */
export interface Zero {
  readonly kind: "zero";
  readonly type: Type;
}

/** A nested computation. Only debug binds and initializers hold one. */
export interface Expression {
  readonly kind: "expression";
  readonly type: Type;
  readonly op: Operator;
  readonly operands: readonly (Value | Expression)[];
}

/** Anything that a statement can read or write. */
export type Operand = Value | Place | Zero | Expression;

/** The constant of `type` that is congruent to `value`. */
export function int(type: IntegerLike, value: bigint | number): IntConstant {
  const wide = BigInt(value);
  const wrapped = type.signed ? BigInt.asIntN(type.bits, wide) : BigInt.asUintN(type.bits, wide);
  return printable({ kind: "int", type, value: wrapped });
}

/** The `_Bool` constant 0 or 1. */
export function bool(value: boolean): IntConstant {
  return int(boolType, value ? 1n : 0n);
}

/** A new local variable or parameter. It differs from every other, whatever its name. */
export function local(
  name: string,
  type: Type,
  isParameter: boolean = false,
  location?: Location,
): Local {
  const role = name.includes(".") ? "temporary" : name.includes("$") ? "piece" : undefined;
  return printable({ kind: "local", type, name, isParameter, role, location });
}

/** Whether an operand is an integer, float, vector or complex constant. An address is not. */
export function isConstant(operand: Operand): operand is Constant {
  return operand.kind === "int" || operand.kind === "float" || operand.kind === "composite";
}

/** Whether an operand is an SSA name, a constant, a literal or an address. */
export function isValue(operand: Operand): operand is Value {
  const { kind } = operand;
  return kind === "ssa" || kind === "address" || kind === "literal" || isConstant(operand);
}

/** Whether an operand stands for memory, as `*p_1` and `s.a` do. */
export function isPlace(operand: Operand): operand is Place {
  const { kind } = operand;
  if (kind === "ssa" || kind === "int") return false;
  return kind !== "zero" && kind !== "expression" && !isValue(operand);
}
