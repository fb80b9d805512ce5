/**
 * A whole program as an immutable snapshot. Readers make one, printers and the interpreter read
 * one, and a pass edits a function of one through a `Func`. Snapshots share what did not change.
 */
import type { DataLayout } from "./layout.ts";
import type { Location } from "./location.ts";
import { countsInSize, type Phi, type Statement } from "./statements.ts";
import type { Field, FunctionType, Type } from "./types.ts";
import type { Expression, Local, SsaName, StringLiteral, Value } from "./values.ts";

/** The number in `<bb 2>`. It never changes, and the numbers of a function may have gaps. */
export type BlockId = number & { readonly brand: "block" };

/** Holds no statement, and has one edge, to the first real block. There is no exit block. */
export const ENTRY = 0 as BlockId;

/** An "abnormal" edge, of `setjmp`, a computed goto or `asm goto`, cannot be split. */
export type EdgeKind = "fallthru" | "true" | "false" | "case" | "default" | "abnormal" | "eh";

/** Both ends belong to it, and lie in the range of the switch index's type. */
export interface CaseRange {
  readonly low: bigint;
  readonly high: bigint;
}

/** An edge in a snapshot, listed in the block that it leaves. */
export interface EdgeData {
  readonly to: BlockId;
  readonly kind: EdgeKind;
  /** On a "case" edge: ascending, and apart from those of the other edges. */
  readonly cases?: readonly CaseRange[] | undefined;
  /** From 0 to 1, in steps of 2 ** -27, where the function has a profile. */
  readonly probability?: number | undefined;
}

/** A label from the source, at the start of a block. */
export interface Label {
  /** Unique in its function. */
  readonly name: string;
  /** Its address is taken or an `asm goto` names it, so its block must stay. */
  readonly forced: boolean;
}

/** A basic block in a snapshot. `Block` is the form that passes edit. */
export interface BlockData {
  readonly id: BlockId;
  readonly labels: readonly Label[];
  /** In the order of the phis' operands. No two edges of a snapshot join the same blocks. */
  readonly predecessors: readonly BlockId[];
  readonly phis: readonly Phi[];
  /** With the debug binds. A block that just goes on to another has no terminator. */
  readonly statements: readonly Statement[];
  /** In the order fallthru, true, false, default, cases by value, abnormal and eh by block. */
  readonly successors: readonly EdgeData[];
}

/** `__attribute__ ((name (arguments)))`. A function or other name as an argument is a string. */
export interface Attribute {
  readonly name: string;
  readonly arguments: readonly (string | number)[];
}

/**
 * The attribute of a function that GCC has optimized. GCC moves a shift out of the test that guards
 * it, so there a count out of range gives some value, and is not undefined.
 */
export const SPECULATES_SHIFTS = "speculates_shifts";

/** The flags that change what a function means, named after GCC's `-f` options. */
export interface Semantics {
  readonly wrapv: boolean;
  readonly trapv: boolean;
  readonly wrapvPointer: boolean;
  readonly strictAliasing: boolean;
  readonly deleteNullPointerChecks: boolean;
  readonly finiteLoops: boolean;
  readonly finiteMathOnly: boolean;
  readonly signedZeros: boolean;
  readonly trappingMath: boolean;
  readonly roundingMath: boolean;
  readonly signalingNans: boolean;
  readonly associativeMath: boolean;
  readonly reciprocalMath: boolean;
  readonly unsafeMathOptimizations: boolean;
  readonly mathErrno: boolean;
}

/** What `gcc -O2` assumes of C. */
export const defaultSemantics: Semantics = Object.freeze({
  wrapv: false,
  trapv: false,
  wrapvPointer: false,
  strictAliasing: true,
  deleteNullPointerChecks: true,
  finiteLoops: false,
  finiteMathOnly: false,
  signedZeros: true,
  trappingMath: true,
  roundingMath: false,
  signalingNans: false,
  associativeMath: false,
  reciprocalMath: false,
  unsafeMathOptimizations: false,
  mathErrno: true,
});

interface SymbolBase {
  /** Unique among the program's functions and variables. */
  readonly name: string;
  /** "inline-only" is a body from a header: it serves inlining, and is defined elsewhere. */
  readonly linkage: "external" | "static" | "inline-only";
  /** Flags of the declaration are here too: `const`, `pure`, `noreturn`, `weak`, `inline`. */
  readonly attributes: readonly Attribute[];
  /** The name for the linker, from `__asm__ ("name")`, if that differs. */
  readonly assemblerName?: string | undefined;
  readonly location?: Location | undefined;
}

/**
 * Memory that a function touches: the bytes from `start` up to `end` of where an argument points,
 * `errno`, or all that an unknown function could reach. Parameters count from 0, and unknown ends
 * are infinite.
 */
export type TouchedMemory =
  { readonly parameter: number; readonly start: number; readonly end: number } | "errno" | "memory";

/** All that a function does with memory. */
export interface MemorySummary {
  /** The parameters, from 0, of which it neither keeps nor returns a copy. */
  readonly borrows: readonly number[];
  readonly reads: readonly TouchedMemory[];
  readonly writes: readonly TouchedMemory[];
}

/** What a caller can see of a function. */
export interface FunctionDeclaration extends SymbolBase {
  readonly type: FunctionType;
  /**
   * What the `modref` pass found, on which the callers' alias analysis relies. A pass that changes
   * the parameters, or makes the function touch more memory, must set it to `undefined`.
   */
  readonly modref?: MemorySummary | undefined;
}

/** @internal How far a count can be trusted, in GCC's words. */
export type CountQuality =
  | "guessed_local"
  | "guessed_global0"
  | "guessed_global0afdo"
  | "guessed_global0adjusted"
  | "guessed"
  | "afdo"
  | "adjusted"
  | "precise";

/** @internal How often a block ran. */
export interface Count {
  readonly value: bigint;
  readonly quality: CountQuality;
  /** The quality of the probabilities of the edges that leave the block, if that was stated. */
  readonly branches?: CountQuality | undefined;
}

/** All of a defined function but its body. `fn.setHeader` changes it. */
export interface FunctionHeader extends FunctionDeclaration {
  readonly parameters: readonly Local[];
  readonly semantics: Semantics;
  /** As written in `startwith ("dce2")`. */
  readonly startwith?: string | undefined;
  /** @internal A measured profile as it was read. `measuredCounts` brings it up to date. */
  readonly counts?:
    readonly (Count & { readonly block: BlockId; readonly frequency: number })[] | undefined;
}

/** A function with its body, in a snapshot. `Func` is the form that passes edit. */
export interface FunctionDefinition extends FunctionHeader {
  /** `ENTRY`, then the others in the order in which they are printed. */
  readonly blocks: readonly BlockData[];
  /** The names with `isDefault`, at most one for a variable. Some may have no use. */
  readonly defaultNames: readonly SsaName[];
  /** No SSA version, block id or statement id of this function is as high as these. */
  readonly limits: { readonly version: number; readonly block: number; readonly statement: number };
}

/** The members or elements that an initializer names. The rest of the object is zero. */
export interface InitializerList {
  readonly kind: "list";
  readonly type: Type;
  /** In ascending order. `at` is a member of a record, or an index of an array or vector. */
  readonly entries: readonly {
    readonly at: Field | number;
    /** How many elements from `at` on have this value, if more than one. */
    readonly repeat?: number;
    readonly value: Initializer;
  }[];
}

/** An invariant value, the characters of an array, arithmetic on addresses, or a list. */
export type Initializer = Value | StringLiteral | Expression | InitializerList;

/** A global or static variable. */
export interface Variable extends SymbolBase {
  /** A `const` type makes it read-only. */
  readonly type: Type;
  /** False for `extern`, and for a variable of a dump, whose contents are unknown. */
  readonly defined: boolean;
  /** A defined variable without one is zero. */
  readonly initializer?: Initializer | undefined;
  /** As in `Global`. */
  readonly displayName?: string | undefined;
}

/** A `#pragma GCC diagnostic`. They stand in the order in which the compiler met them. */
export interface DiagnosticPragma {
  readonly location: Location;
  readonly action: "push" | "pop" | "ignored" | "warning" | "error";
  readonly option?: string;
}

/** An immutable snapshot of a whole program. */
export interface Program {
  readonly layout: DataLayout;
  readonly functions: readonly FunctionDefinition[];
  /** Functions without a body here. A builtin or internal function needs no declaration. */
  readonly declarations: readonly FunctionDeclaration[];
  readonly variables: readonly Variable[];
  /** The text of each `asm` outside functions. */
  readonly asm: readonly string[];
  readonly pragmas: readonly DiagnosticPragma[];
}

export function emptyProgram(layout: DataLayout): Program {
  return { layout, functions: [], declarations: [], variables: [], asm: [], pragmas: [] };
}

/** Whether a function or variable has an attribute: `hasAttribute(fn.header, "noinline")`. */
export function hasAttribute(
  symbol: { readonly attributes: readonly Attribute[] },
  name: string,
): boolean {
  return symbol.attributes.some((attribute) => attribute.name === name);
}

/** How many of a function's phis and statements `counts` accepts. */
export function countStatements(
  definition: FunctionDefinition,
  counts: (statement: Statement) => boolean,
): number {
  let total = 0;
  for (const { phis, statements } of definition.blocks) {
    for (const phi of phis) if (counts(phi)) total++;
    for (const statement of statements) if (counts(statement)) total++;
  }
  return total;
}

/** The functions that the program itself defines: all but the bodies kept for inlining. */
export function ownFunctions(program: Program): FunctionDefinition[] {
  return program.functions.filter((definition) => definition.linkage !== "inline-only");
}

/** The number of phis, assignments, calls, conditions, switches, returns and asm. */
export function sizeOf(program: Program): number {
  return ownFunctions(program).reduce((sum, each) => sum + countStatements(each, countsInSize), 0);
}
