/** The small helpers of `midend/pass`, each under the noun that it is about. */
import * as alias from "./analysis/alias/index.ts";
import { givesSameType, isOwnType } from "./analysis/alias/type-based.ts";
import * as linear from "./analysis/linear.ts";
import * as bits from "./analysis/ranges/known-bits.ts";
import * as relation from "./analysis/ranges/relation.ts";
import * as tail from "./analysis/tail-position.ts";
import * as builtin from "./builtins/index.ts";
import * as float from "./core/float.ts";
import * as layout from "./core/layout.ts";
import * as place from "./core/places.ts";
import * as type from "./core/types.ts";
import * as value from "./core/values.ts";
import * as constantBits from "./semantics/constant-bits.ts";
import * as constantMemory from "./semantics/constant-memory.ts";
import { honorsNans } from "./semantics/integer.ts";
import * as table from "./support/table.ts";

/** Making types, and asking about them. `cTypes` has C's named ones, and `sameType` compares. */
export const types = {
  void: type.voidType,
  bool: type.boolType,
  integer: type.integerType,
  ofWidth: layout.integerOfWidth,
  withSign: layout.withSign,
  pointerTo: type.pointerTo,
  arrayOf: type.arrayOf,
  vectorOf: type.vectorOf,
  complexOf: type.complexOf,
  function: type.functionType,
  record: layout.recordOf,
  qualified: type.qualified,
  unqualified: type.unqualified,
  scalarOf: type.scalarOf,
  isIntegerLike: type.isIntegerLike,
  isAggregate: type.isAggregate,
  hasElements: type.hasElements,
  isReadOnly: alias.isReadOnlyType,
  carriesAllBits: place.carriesAllBits,
  minimumOf: type.minimumOf,
  maximumOf: type.maximumOf,
} as const;

/** Making places and addresses, and finding which memory they stand for. */
export const places = {
  local: value.local,
  global: place.globalOf,
  string: place.stringOf,
  callee: place.declaredCallee,
  memory: place.memory,
  dereference: place.dereference,
  addressOf: place.addressOf,
  fieldOf: place.fieldOf,
  elementOf: place.elementOf,
  rootOf: place.rootOf,
  objectOf: place.objectOf,
  extentOf: place.extentOf,
  accessBits: place.accessBits,
  componentOffset: place.componentOffset,
  isComponent: place.isComponent,
  isNamed: place.isNamed,
  isVolatile: place.isVolatile,
} as const;

/** Constants of any type, besides `int` and `float`; and those that read-only memory holds. */
export const constants = {
  bool: value.bool,
  isStatic: place.isStaticConstant,
  zeroOf: constantBits.zeroOf,
  composite: constantBits.composite,
  fromBits: constantBits.constantFromBits,
  bitsOf: constantBits.bitsOfConstant,
  read: constantMemory.readConstant,
  readAt: constantMemory.readConstantAt,
  contentsOf: constantMemory.constantContents,
} as const;

/** The exact parts of floating-point constants. */
export const floats = {
  formats: float.floatFormats,
  decode: float.decodeFloat,
  toNumber: float.floatToNumber,
  honorsNans,
} as const;

/** What the compiler knows of C's library and of GCC's builtins. */
export const builtins = {
  of: builtin.builtinOf,
  named: builtin.builtinNamed,
  callee: builtin.builtinCallee,
  declaration: builtin.builtinDeclaration,
} as const;

/** Whether nothing follows a call but the return of its result. */
export const tailPosition = {
  whyNot: tail.whyNotInTailPosition,
  whyNotAt: tail.whyNotInTailPositionAt,
  firstStatement: tail.firstStatement,
  LONGEST_WAY: tail.LONGEST_WAY,
} as const;

/** Comparing the references that `aliasing (fn).reference` gives. */
export const references = {
  sameBase: alias.sameBase,
  covers: alias.covers,
  aliasAlike: alias.aliasAlike,
  promisesOf: alias.promisesOf,
  givesSameType,
  isOwnType,
  outlivesFunction: alias.outlivesFunction,
} as const;

/** Computing with the bits of a value that are known. */
export const knownBits = {
  tracks: bits.tracksBits,
  exact: bits.exactBits,
  either: bits.eitherBits,
  operate: bits.operateOnBits,
  tail: bits.knownTail,
  low: bits.lowBits,
} as const;

/** How two values may compare, as a set of outcomes. */
export const relations = {
  EQUAL: relation.EQUAL,
  ORDERED: relation.ORDERED,
  ANY: relation.ANY,
  of: relation.relationOf,
  ofRanges: relation.relationOfRanges,
  swap: relation.swapRelation,
  decide: relation.decideByRelation,
  rangeRelatedTo: relation.rangeRelatedTo,
} as const;

/** Arithmetic on the linear forms that `induction` gives. */
export const sums = {
  constant: linear.constantSum,
  constantOf: linear.constantOf,
  add: linear.addSums,
  reduce: linear.reduceSum,
} as const;

/** Side tables to index by SSA version, block id or statement id. */
export const tables = {
  of: table.table,
  bytes: table.bytes,
  integers: table.integers,
} as const;
