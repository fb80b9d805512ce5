/** What the text of a dump says, before its names and the types of its constants are known. */
import type { Comparison, Operator } from "../../../core/operators.ts";
import type { Location } from "../../../core/location.ts";
import type { Attribute, CaseRange, Count } from "../../../core/program.ts";
import type { Type } from "../../../core/types.ts";

export interface Name {
  readonly kind: "name";
  /** Without `(D)` and `(ab)`. */
  readonly text: string;
  readonly isDefault: boolean;
  /** An offset in the source, like every `at` here. */
  readonly at: number;
}

export interface Numeral {
  readonly kind: "number";
  /** "pointer" is `0B`. */
  readonly form: "integer" | "pointer" | "float";
  /** With its sign, and no suffix. */
  readonly text: string;
  /** Only the `-gimple` flavour tells it. */
  readonly type: Type | undefined;
}

/** `{}`, a vector, or `__complex__ (1.0e+0, 0.0)`. */
export interface List {
  readonly kind: "list";
  readonly isComplex: boolean;
  readonly elements: readonly TermSyntax[];
  readonly type: Type | undefined;
}

export interface Memory {
  readonly kind: "mem";
  readonly type: Type | undefined;
  readonly aliasType: Type | undefined;
  readonly pointer: TermSyntax;
  readonly offset: bigint;
  readonly index?: TermSyntax | undefined;
  readonly step?: number | undefined;
  readonly index2?: TermSyntax | undefined;
}

/** `+`, `-`, `/` and casts stand for several operators, between which only types can tell. */
export interface Operation {
  readonly kind: "operation";
  readonly op: Operator;
  readonly operands: readonly TermSyntax[];
  readonly type?: Type | undefined;
}

export type TermSyntax =
  | Name
  | Numeral
  | List
  | Memory
  | Operation
  | { readonly kind: "string"; readonly bytes: string }
  | { readonly kind: "address"; readonly place: TermSyntax }
  | { readonly kind: "dereference"; readonly pointer: TermSyntax }
  | {
      readonly kind: "field";
      readonly base: TermSyntax;
      readonly name: string;
      readonly offset?: TermSyntax;
    }
  | {
      readonly kind: "index";
      readonly base: TermSyntax;
      readonly index: TermSyntax;
      readonly stride?: TermSyntax;
    };

export interface CallSyntax {
  readonly kind: "call";
  readonly lhs: TermSyntax | undefined;
  readonly callee: TermSyntax;
  readonly operands: readonly TermSyntax[];
  readonly volatile: boolean;
  readonly tail: boolean;
  readonly forwardsVarargs: boolean;
}

export interface AsmSyntax {
  readonly kind: "asm";
  readonly template: string;
  readonly volatile: boolean;
  readonly outputs: readonly TermSyntax[];
  readonly operands: readonly TermSyntax[];
  readonly constraints: readonly string[];
  readonly clobbers: readonly string[];
  readonly labels: readonly string[];
}

export interface SwitchSyntax {
  readonly kind: "switch";
  readonly index: TermSyntax;
  readonly cases: readonly {
    /** Absent for the default. */
    readonly range: CaseRange | undefined;
    readonly label: string;
    readonly probability: number | undefined;
  }[];
}

export interface PhiSyntax {
  readonly kind: "phi";
  readonly lhs: Name;
  readonly operands: readonly { readonly value: TermSyntax; readonly from: number }[];
}

export type StatementBody =
  | CallSyntax
  | AsmSyntax
  | SwitchSyntax
  | PhiSyntax
  | {
      readonly kind: "assign";
      readonly lhs: TermSyntax;
      readonly rhs: TermSyntax;
      readonly volatile: boolean;
    }
  | { readonly kind: "clobber"; readonly lhs: TermSyntax; readonly endOfLife: boolean }
  | {
      readonly kind: "cond";
      readonly op: Comparison;
      readonly operands: readonly [TermSyntax, TermSyntax];
    }
  | { readonly kind: "return"; readonly value: TermSyntax | undefined }
  | { readonly kind: "goto"; readonly target: TermSyntax }
  | { readonly kind: "predict"; readonly predictor: string; readonly taken: boolean }
  | { readonly kind: "debug"; readonly variable: string; readonly value: TermSyntax | undefined }
  | {
      readonly kind: "opaque";
      readonly text: string;
      readonly lhs: Name | undefined;
      readonly mentions: readonly Name[];
    };

export interface Positioned {
  readonly at: number;
  /** From `-lineno`. */
  readonly location?: Location | undefined;
}

export type StatementSyntax = StatementBody & Positioned;

export interface Jump {
  readonly to: number;
  readonly probability: number | undefined;
  readonly at: number;
}

export interface BlockSyntax {
  id: number;
  readonly at: number;
  count: Count | undefined;
  readonly labels: string[];
  /** Without the phis of `.MEM`. */
  readonly phis: (PhiSyntax & Positioned)[];
  /** The blocks that its first phi names, which may be that of `.MEM`. */
  sources: { readonly blocks: readonly number[]; readonly at: number } | undefined;
  readonly statements: StatementSyntax[];
  /** Both targets of a condition, or one `goto`. */
  readonly jumps: Jump[];
  /** From `-blocks`, which lists every edge. */
  successors: { readonly to: number; readonly isEh: boolean }[] | undefined;
}

export interface Declaration {
  readonly name: string;
  readonly type: Type;
  readonly storage: "parameter" | "automatic" | "static" | "extern";
  /** `int x_1(D)`, where `-alias` adds the parameter that it is the argument of. */
  readonly isDefault?: boolean;
  readonly parameter?: string | undefined;
}

/** The modifiers and version that a function was printed with, as far as they change its words. */
export interface Dialect {
  /** `-gimple`. */
  readonly gimple: boolean;
  /** `-uid`: `xD.1234` for `x`. */
  readonly uid: boolean;
  /** In the `-gimple` flavour, whether `SEED_12` is a version of `SEED`, and not `SEE` with a uid. */
  readonly isVersion?: (text: string) => boolean;
}

export interface FunctionSyntax {
  /** What the program will call it. */
  readonly name: string;
  readonly at: number;
  readonly dialect: Dialect;
  readonly attributes: readonly Attribute[];
  /** GCC 10 and earlier leave it out. */
  readonly result: Type | undefined;
  readonly parameters: readonly Declaration[];
  readonly declarations: readonly Declaration[];
  /** What the initializers of its static variables take the address of. */
  readonly addressedByStatics: readonly string[];
  readonly blocks: readonly BlockSyntax[];
  readonly hasProfile: boolean;
  /** How often it was called, which only the `-gimple` flavour tells. */
  readonly entryCount: Count | undefined;
  /** In characters. */
  readonly length: number;
}

/** The operations that stand for a piece of memory if their operand does. */
export const partOperators: ReadonlySet<Operator> = new Set([
  "realpart",
  "imagpart",
  "bit_field_ref",
  "view_convert",
] as const);

export function selectsPart(term: TermSyntax): term is Operation {
  return term.kind === "operation" && partOperators.has(term.op);
}

/** `x` for the `xD.1234` of `-uid`. */
export function withoutUid(text: string, { uid }: Dialect): string {
  return uid ? text.replace(/(?<=.)[DL]\.(?:\d+|xxxx)$/, "") : text;
}

export function statementsOf({ blocks }: FunctionSyntax): StatementSyntax[] {
  return blocks.flatMap((block) => [...block.phis, ...block.statements]);
}
