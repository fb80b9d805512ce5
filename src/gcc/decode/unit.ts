/**
 * What the plugin writes: nested arrays, which are the quickest JSON to write and to parse. Types
 * and locations are indexes into the unit's tables, and symbols and members go by number.
 */
import type { Operator } from "../../../ir/core/operators.ts";
import type { Semantics } from "../../../ir/core/program.ts";
import type { FloatFormat, IntegerType } from "../../../ir/core/types.ts";

export type Bit = 0 | 1;
/** Hexadecimal where a number would not be exact. */
export type RawInteger = number | string;

export type RawField = [
  uid: number,
  name: string,
  type: number,
  offset: number,
  nonstring: Bit,
  bits?: number,
  declared?: number,
  volatile?: Bit,
];

export type RawShape =
  | [tag: "void"]
  | [tag: "integer", number, signed: Bit, IntegerType["flavour"], name: string, number, number]
  | [tag: "float", FloatFormat, name: string, size: number, align: number]
  | [tag: "pointer", target: number, aliasesAll: Bit]
  | [tag: "array", element: number, length: number | null]
  | [tag: "vector", element: number, length: number]
  | [tag: "complex", element: number]
  | [tag: "struct" | "union", name: string, size: number, align: number, fields?: RawField[]]
  | [tag: "variant", record: number]
  | [tag: "function", result: number, parameters: number[], variadic: Bit, prototyped: Bit]
  | [tag: "unknown", name: string];

/** The qualifiers' bits are const, volatile, restrict and may_alias. */
export type RawType = [shape: RawShape, qualifiers: number, typedef: string, align: number];

export type RawIndexes = [index: RawOperand | null, step: RawInteger, index2: RawOperand | null];

export type RawTree =
  | [tag: "float", type: number, bits: string]
  | [tag: "literal", type: number, text: string]
  | [tag: "string", type: number, bytes: string]
  | [tag: "composite", type: number, elements: RawOperand[]]
  | [tag: "symbol", uid: number]
  | [tag: "local", index: number]
  | [tag: "label", name: string, owner: number]
  | [tag: "address", place: RawOperand]
  | [tag: "mem", type: number, pointer: RawOperand, RawInteger, aliasType: number, RawIndexes?]
  | [tag: "field", record: number, base: RawOperand, uid: number, extraOffset?: RawOperand]
  | [tag: "index", type: number, base: RawOperand, index: RawOperand, stride?: RawOperand]
  | [tag: "bits", type: number, base: RawOperand, bits: number, offset: number]
  | [tag: "realpart" | "imagpart" | "view_convert", type: number, base: RawOperand]
  | [tag: "volatile", place: RawOperand]
  | [tag: "list", type: number, entries: [at: number, repeat: number, value: RawOperand][]]
  | [tag: "op", type: number, op: Operator, operands: RawOperand[]];

/** A number is an SSA version, or if negative the complement of an index among the constants. */
export type RawOperand = number | RawTree;
export type RawAsmOperand = [constraint: string, operand: RawOperand];
export type RawCase = [block: number, low: RawOperand, high: RawOperand];

export type RawCall = [
  tag: "call",
  location: number,
  lhs: RawOperand | null,
  /** A string names an internal function. */
  callee: RawOperand | string,
  signature: number,
  operands: RawOperand[],
  tail: Bit,
  forwardsVarargs: Bit,
  chain: RawOperand | null,
];

export type RawAsm = [
  tag: "asm",
  location: number,
  template: string,
  volatile: Bit,
  outputs: RawAsmOperand[],
  inputs: RawAsmOperand[],
  clobbers: string[],
  labels: string[],
];

export type RawStatement =
  | [tag: "label", location: number, name: string, forced: Bit]
  | [tag: "assign", location: number, lhs: RawOperand, rhs: RawOperand]
  | [tag: "clobber", location: number, lhs: RawOperand, endOfLife: Bit]
  | RawCall
  | [tag: "cond", location: number, op: Operator, RawOperand, RawOperand]
  | [tag: "switch", location: number, index: RawOperand, otherwise: number, cases: RawCase[]]
  | [tag: "return", location: number, value: RawOperand | null]
  | [tag: "goto", location: number, target: RawOperand]
  | RawAsm
  | [tag: "predict", location: number, predictor: string, taken: Bit]
  | [tag: "debug", location: number, variable: number, value: RawOperand | null]
  | [tag: "opaque", location: number, text: string, outputs: number[], operands: RawOperand[]];

/** Every edge of a switch comes as "case". A probability is in units of 2 ** -27. */
export type RawEdge = [
  kind: "fallthru" | "true" | "false" | "case" | "abnormal" | "eh",
  from: number,
  probability?: number,
];

export type RawBlock = [
  id: number,
  predecessors: RawEdge[],
  phis: [result: number, ...operands: RawOperand[]][],
  statements: RawStatement[],
];

export type RawFunction = [
  symbol: number,
  /** With the type that callers pass, or -1 if that is the parameter's own. */
  parameters: [local: number, passed: number][],
  /** The flags that are on. */
  semantics: (keyof Semantics)[],
  startwith: string,
  /** By version. */
  names: ([type: number, isDefault: Bit, localOrHint?: number | string] | null)[],
  blocks: RawBlock[],
  locals: [
    name: string,
    type: number,
    location: number,
    align: number,
    register: string,
    nonstring: Bit,
  ][],
];

export const symbolFlags = { public: 1, external: 2, readOnly: 4, staticChain: 8, pooled: 16 };

export type RawSymbol = [
  kind: "function" | "variable",
  uid: number,
  order: number,
  name: string,
  /** It starts with `*` if the user chose it. */
  assemblerName: string,
  type: number,
  location: number,
  flags: number,
  align: number,
  attributes: [name: string, ...arguments: (string | number)[]][],
  aliasOf: number | null,
  initializer: RawOperand | null | "unknown",
];

export type RawLayout = [
  target: string,
  bigEndian: Bit,
  charSigned: Bit,
  intBits: number,
  longBits: number,
  pointerBits: number,
  wideAlign: number,
  longDoubleFormat: FloatFormat,
  longDoubleSize: number,
  longDoubleAlign: number,
];

export type RawUnit = [
  tag: "unit",
  layout: RawLayout,
  files: string[],
  /** Six numbers each: file, line, column, first and last column, and inlining. */
  locations: number[],
  inlinings: [callee: string, call: number][],
  types: RawType[],
  symbols: RawSymbol[],
  functions: RawFunction[],
  asm: string[],
  pragmas: [action: "push" | "pop" | "ignored" | "warning" | "error", number, option?: string][],
  constants: [type: number, value: RawInteger][],
];

/** Why the pass that was asked for cannot be had, and the names of all that work on SSA form. */
export type RawRefusal = [tag: "unknown" | "early" | "rtl" | "off", passes: string[]];
