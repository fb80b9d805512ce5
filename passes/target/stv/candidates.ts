/** Which statements have a form in vector registers, and what each gains by it. */
import { accessesVolatile, isValue, operators, writesMemory } from "../../../ir/index.ts";
import type {
  Assign,
  Func,
  IntegerType,
  Load,
  Phi,
  Place,
  Statement,
  Store,
  Type,
  Value,
} from "../../../ir/index.ts";
import type { Target } from "../../pass.ts";

export type Candidate = Assign | Load | Store | Phi;

/** GCC's names for integers of 32, 64 and 128 bits. */
export type Mode = "SI" | "DI" | "TI";

const MEMORY_GAIN = 6;
const ARITHMETIC_GAIN = 4;
const AND_NOT_GAIN = 12;
const SELECTION_GAIN = 8;
const CONSTANT_COST = 6;
/** 0 and -1 are made in a register, and not loaded. */
const EASY_CONSTANT_COST = 4;

export function modeOf(fn: Func, target: Target, type: Type): Mode | undefined {
  if (type.kind !== "integer" || type.bits !== type.size * 8 || type.flavour === "bool") {
    return undefined;
  }
  if (type.bits === 128) return fn.layout.target === "x86_64" ? "TI" : undefined;
  return type.bits === 64 ? "DI" : type.bits === 32 && target.sse41 ? "SI" : undefined;
}

/** The operands that would be in vector registers: no address, and no shift count. */
export function dataOperands(statement: Candidate): readonly Value[] {
  if (statement.kind === "load") return [];
  if (statement.kind === "store") return statement.operands.filter(isValue);
  return isShift(statement) ? statement.operands.slice(0, 1) : statement.operands;
}

/** Why a statement whose result has this mode must stay scalar, if it must. */
export function whyNotCandidate(fn: Func, statement: Candidate, mode: Mode): string | undefined {
  const { lhs } = statement;
  const values = dataOperands(statement);
  for (const value of lhs.kind === "ssa" ? [lhs, ...values] : values) {
    if (value.kind === "int") continue;
    if (value.kind !== "ssa" || value.type.kind !== "integer") return "an operand is no integer";
    if (fn.occursInAbnormalPhi(value) || endsAbnormally(fn, fn.definition(value))) {
      return "a value lives across an abnormal edge";
    }
  }
  switch (statement.kind) {
    case "load":
      return isWhole(statement.operands[0]) ? undefined : "it reads a bit-field";
    case "store": {
      const [value] = values;
      if (!value || !isWhole(statement.lhs)) return "it writes a bit-field";
      if (value.kind !== "int") return undefined;
      const number = BigInt.asIntN(128, value.value);
      const suits =
        isEasy(value.type as IntegerType, number) || BigInt.asIntN(64, number) !== number;
      return mode === "TI" && suits ? undefined : "an immediate is stored as fast";
    }
    case "phi":
      return mode === "TI" ? "only 128-bit moves convert" : undefined;
    case "assign":
      return whyNotOperation(fn, statement, mode);
  }
}

function whyNotOperation(fn: Func, { op, lhs, operands }: Assign, mode: Mode): string | undefined {
  const type = lhs.type as IntegerType;
  if (op === "copy" || op === "convert") {
    const from = operands[0]!.type as IntegerType;
    return from.bits === type.bits && from.size === type.size ? undefined : "it changes width";
  }
  if (mode === "TI") return "only 128-bit moves convert";
  const traps = fn.semantics.trapv && type.signed ? "it traps on overflow" : undefined;
  switch (op) {
    case "plus":
    case "minus":
    case "negate":
      return traps;
    case "bit_and":
    case "bit_ior":
    case "bit_xor":
    case "bit_not":
      return undefined;
    case "lshift":
    case "rshift": {
      const count = operands[1]!;
      if (op === "rshift" && type.signed) return "a signed right shift has no vector form";
      if (count.kind !== "int") return "the shift count is not constant";
      return count.value >= 0n && count.value < 32n ? undefined : "the shift count is not under 32";
    }
    case "min":
    case "max":
    case "abs":
    case "absu":
      if (mode !== "SI") return "min, max and abs convert at 32 bits only";
      return op === "abs" ? traps : undefined;
    case "mult":
      return "a multiplication has no vector form";
    default:
      return operators[op].divides ? "a division has no vector form" : `'${op}' has no vector form`;
  }
}

/** How many writes to memory precede each load and computation. A load cannot fold past one. */
export function memoryEpochs(fn: Func): Int32Array {
  const epochs = new Int32Array(fn.statementLimit);
  let epoch = 0;
  for (const block of fn.blocks) {
    epoch++;
    for (const statement of block.statements) {
      epochs[statement.id] = epoch;
      if (writesMemory(fn, statement)) epoch++;
    }
  }
  return epochs;
}

/**
 * The gain of each instruction of a chain. A load that folds into an operation and the `~` of an
 * and-not are no instructions of their own, and neither are phis and copies of registers.
 */
export function instructionGains(
  fn: Func,
  statements: ReadonlySet<Candidate>,
  mode: Mode,
  epochs: Int32Array,
): Map<Candidate, number> {
  // Only a value that takes two general registers makes plain moves and arithmetic cheaper.
  const isDouble = mode === "DI" && fn.layout.target === "i386";
  const gains = new Map<Candidate, number>();
  const absorbed: Candidate[] = [];
  const feeder = (value: Value): Candidate | undefined => {
    const definition = fn.definition(value) as Candidate | undefined;
    const isOwn = definition && statements.has(definition);
    return isOwn && value.kind === "ssa" && fn.useCount(value) === 1 ? definition : undefined;
  };
  for (const statement of statements) {
    if (statement.kind === "load" || statement.kind === "store") {
      gains.set(statement, isDouble ? MEMORY_GAIN : 0);
      continue;
    }
    const operands = dataOperands(statement);
    let gain = 0;
    for (const value of operands) {
      if (value.kind !== "int") continue;
      gain -= isEasy(value.type as IntegerType, value.value) ? EASY_CONSTANT_COST : CONSTANT_COST;
    }
    if (statement.kind === "phi" || statement.op === "copy" || statement.op === "convert") {
      if (gain !== 0) gains.set(statement, gain);
      continue;
    }
    const { op } = statement;
    const isUnary = op === "bit_not" || op === "negate";
    const feeders = operands.map(feeder);
    const not = feeders.find((each) => each?.kind === "assign" && each.op === "bit_not");
    const load = feeders.findLast(
      (each) =>
        each?.kind === "load" &&
        epochs[each.id] === epochs[statement.id] &&
        !accessesVolatile(each),
    );
    if (load && gain === 0 && !isUnary && !isShift(statement)) absorbed.push(load);
    if (/^(min|max|absu?)$/.test(op)) gain += SELECTION_GAIN;
    else if (isDouble && op === "bit_and" && not) {
      gain += AND_NOT_GAIN;
      absorbed.push(not);
    } else if (isDouble && !isUnary) gain += ARITHMETIC_GAIN;
    gains.set(statement, gain);
  }
  for (const statement of absorbed) gains.delete(statement);
  return gains;
}

function isEasy({ bits }: IntegerType, value: bigint): boolean {
  return value === 0n || BigInt.asIntN(bits, value) === -1n;
}

function isShift(statement: Candidate): boolean {
  return statement.kind === "assign" && (statement.op === "lshift" || statement.op === "rshift");
}

function isWhole(place: Place): boolean {
  const isBitField = place.kind === "bits" || (place.kind === "field" && place.field.bitField);
  return !isBitField && place.type.kind === "integer";
}

/** Nothing can be put just after such a statement. */
function endsAbnormally(fn: Func, statement: Statement | undefined): boolean {
  if (!statement) return false;
  const block = fn.blockOf(statement);
  return block.last === statement && block.successors.some((edge) => edge.isAbnormal);
}
