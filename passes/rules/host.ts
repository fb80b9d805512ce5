/**
 * What conditions and results are evaluated against. The simplifier's host has the statements of
 * a function as its trees `T`, and numbers as `V`. A prover's has concrete types and symbolic
 * constants, and runs a rule once for each way that `decide` can answer.
 */
import type { Constant, DataLayout, Domain, Semantics, Type } from "../../ir/index.ts";
import type { Script } from "./define.ts";
import type { OperationCode } from "./rule.ts";

export type TreeCode =
  "INTEGER_CST" | "REAL_CST" | "VECTOR_CST" | "COMPLEX_CST" | "ADDR_EXPR" | "SSA_NAME";

/**
 * What can be asked of a float constant. A number asks for that very value, so 0 is not -0.
 * "negative" asks for the sign bit, and "invertible" for a power of two whose reciprocal is normal.
 */
export type FloatTest = number | "nan" | "infinite" | "negative" | "invertible";

export interface Host<T, V, B> {
  readonly domain: Domain<V, B>;
  readonly semantics: Semantics;
  readonly layout: DataLayout;
  readonly optimizeSize: boolean;
  /** Whether a condition holds. Every branch of an evaluation on a constant's value comes here. */
  decide(condition: B): boolean;
  /** The bits of a value, if they are plain to see. */
  known(value: V): bigint | undefined;

  typeOf(tree: T): Type;
  /** An operation is an "SSA_NAME". */
  codeOf(tree: T): TreeCode;
  /** The bits of an integer or pointer constant, or of each lane of a uniform vector of integers. */
  integerOf(tree: T): V | undefined;
  /** False for all but float constants and uniform vectors of them. */
  floatIs(tree: T, test: FloatTest): boolean;
  /** For an integer, pointer or vector of integers: the bits (of a lane) that may be set. */
  nonzeroBits(tree: T): V;
  /** Whether two trees are certainly the same value of the same type. */
  same(a: T, b: T): boolean;
  singleUse(tree: T): boolean;

  /** A constant of an integer or pointer type, or a vector with it in each lane. */
  integer(type: Type, value: V): T;
  constant(constant: Constant): T;
  /** `code (operands)`, whose types have been checked. Nothing if it cannot be made. */
  operation(code: OperationCode, type: Type, operands: readonly T[]): T | undefined;
  /** For `!`: whether a tree from `operation` needs no statement. */
  isLeaf(tree: T): boolean;
  /** Runs the TypeScript of a rule. A host that cannot leaves this out. */
  script?(run: Script, type: Type, capture: (name: string) => T | undefined): T | boolean;
}
