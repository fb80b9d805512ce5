/**
 * Statements are immutable. Each writes at most its `lhs` and reads its `operands`; a call also
 * reads its `callee`, and a barrier writes its `outputs`. `operands.ts` walks them all.
 */
import type { Location } from "./location.ts";
import type { Comparison, Operator } from "./operators.ts";
import type { FunctionType } from "./types.ts";
import type { Expression, Local, Place, SsaName, Value, Zero } from "./values.ts";

/** Unique in a function, and kept when the statement is rewritten or moved. */
export type StatementId = number & { readonly brand: "statement" };

interface StatementBase {
  readonly id: StatementId;
  readonly location?: Location | undefined;
}

/** `lhs = a + b`: a computation that touches no memory. */
export interface Assign extends StatementBase {
  readonly kind: "assign";
  readonly op: Operator;
  readonly lhs: SsaName;
  readonly operands: readonly Value[];
}

/** `x_1 = *p_2`: reads a place into an SSA name. */
export interface Load extends StatementBase {
  readonly kind: "load";
  readonly lhs: SsaName;
  readonly operands: readonly [Place];
}

/** Stores a value, or copies or clears an aggregate. */
export interface Store extends StatementBase {
  readonly kind: "store";
  readonly lhs: Place;
  readonly operands: readonly [Value | Place | Zero];
}

/** `lhs = {CLOBBER}`: the contents are dead, and with `endOfLife` so is the storage. */
export interface Clobber extends StatementBase {
  readonly kind: "clobber";
  readonly lhs: Place;
  readonly operands: readonly [];
  readonly endOfLife: boolean;
}

/** `lhs = callee (operands)`, direct or through a pointer. `calleeName` names a direct callee. */
export interface Call extends StatementBase {
  readonly kind: "call";
  readonly lhs: SsaName | Place | undefined;
  /** The address of a function symbol, if the call is direct. */
  readonly callee: Value;
  /** The type that it is called as, which need not be the type that it was defined with. */
  readonly signature: FunctionType;
  /** The arguments. An aggregate is passed as the place that holds it. */
  readonly operands: readonly (Value | Place)[];
  /** `[tail call]`: the caller's frame may be given up before the callee starts. */
  readonly tail?: boolean;
  /** The arguments end in `__builtin_va_arg_pack ()`. */
  readonly forwardsVarargs?: boolean;
}

/** Ends a block that has a "true" and a "false" edge. */
export interface Cond extends StatementBase {
  readonly kind: "cond";
  readonly op: Comparison;
  readonly lhs: undefined;
  readonly operands: readonly [Value, Value];
}

/** Ends a block that has "case" edges, which hold the values, and one "default" edge. */
export interface Switch extends StatementBase {
  readonly kind: "switch";
  readonly lhs: undefined;
  readonly operands: readonly [Value];
}

/** `return;` or `return x_1;`. */
export interface Return extends StatementBase {
  readonly kind: "return";
  readonly lhs: undefined;
  readonly operands: readonly [] | readonly [Value | Place];
}

/** `goto *p`. Ends a block with an "abnormal" edge to each label that it can reach. */
export interface ComputedGoto extends StatementBase {
  readonly kind: "goto";
  readonly lhs: undefined;
  readonly operands: readonly [Value];
}

/** Extended asm. `asm goto` ends its block, with an "abnormal" edge to each of its labels. */
export interface Asm extends StatementBase {
  readonly kind: "asm";
  readonly lhs: undefined;
  readonly template: string;
  readonly volatile: boolean;
  readonly outputs: readonly (SsaName | Place)[];
  readonly operands: readonly (Value | Place)[];
  /** For the outputs, then for the operands. One with a name starts with `[name]`. */
  readonly constraints: readonly string[];
  readonly clobbers: readonly string[];
  readonly labels: readonly string[];
}

/** A statement that we do not understand. It may read and write anything, and always stays. */
export interface Opaque extends StatementBase {
  readonly kind: "opaque";
  readonly lhs: undefined;
  readonly text: string;
  readonly outputs: readonly (SsaName | Place)[];
  readonly operands: readonly (Value | Place)[];
}

/** A hint for branch prediction, such as "early return (on trees)". It does nothing. */
export interface Predict extends StatementBase {
  readonly kind: "predict";
  readonly lhs: undefined;
  readonly operands: readonly [];
  readonly predictor: string;
  readonly taken: boolean;
}

/** `# DEBUG variable => value`; with no operand, `=> NULL`. It keeps nothing alive. */
export interface DebugBind extends StatementBase {
  readonly kind: "debug";
  readonly lhs: undefined;
  readonly variable: Local;
  readonly operands: readonly [] | readonly [Value | Expression];
}

/** Its operands stand in the order of its block's predecessors; `Func` keys them by edge. */
export interface Phi extends StatementBase {
  readonly kind: "phi";
  readonly lhs: SsaName;
  readonly operands: readonly Value[];
}

/** A statement that ends its block, and decides where control goes. */
export type Terminator = Cond | Switch | Return | ComputedGoto;

/** Any statement or phi. Its `kind` tells which. */
export type Statement =
  Assign | Load | Store | Clobber | Call | Terminator | Asm | Opaque | Predict | DebugBind | Phi;

/** A statement that is not in a function yet. `Func` gives it an id, and ignores any it has. */
export type Draft<S extends Statement = Statement> = S extends Statement ? Omit<S, "id"> : never;

/** Whether a statement can only end a block: a condition, switch, return or computed goto. */
export function isTerminator(statement: Draft): statement is Terminator {
  const { kind } = statement;
  return kind === "cond" || kind === "switch" || kind === "return" || kind === "goto";
}

/** Whether it counts in the `size` that users see. No goto does, computed or not. */
export function countsInSize(statement: Draft): boolean {
  return statement.kind !== "goto" && hasSize(statement);
}

/** Whether it stands for code, and is no mere annotation. */
export function hasSize({ kind }: Draft): boolean {
  return kind !== "debug" && kind !== "clobber" && kind !== "predict";
}

/** The name of the function that a direct call calls. */
export function calleeName({ callee }: Draft<Call>): string | undefined {
  if (callee.kind !== "address" || callee.place.kind !== "function") return undefined;
  return callee.place.name;
}
