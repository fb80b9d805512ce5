/** Calls that go through the dispatcher or the driver, and returns. */
import { calleeName, type Call, type Return } from "../../../ir/core/statements.ts";
import {
  ADDRESS_MASK,
  argumentOffsets,
  cells,
  CODE_TAG,
  FUNCTION_SPACING,
  FUNCTIONS,
  functionStates,
  host,
  MOST_FUNCTIONS,
  NATIVE_STACK,
  pointerOf,
  record,
  requests,
  SELF,
  STATES,
  STATICS,
  TRANSFER,
} from "../abi.ts";
import { unsupported } from "../stop.ts";
import { functionKey } from "../symbol-keys.ts";
import {
  call,
  i32,
  i64,
  loadBytes,
  loads,
  RETURN,
  stores,
  tailCall,
  type Code,
} from "../wasm/instructions.ts";
import type { Context } from "./context.ts";
import { copyRange, markSet, narrowed } from "./memory.ts";
import { anyUnset, readWord, receive, send, sizeOf } from "./operands.ts";
import { afterAllocator, beforeAllocator } from "./promises.ts";
import { fixed, ZERO } from "./representation.ts";
import { leaveFunction } from "./stack.ts";

const transfer = fixed(TRANSFER);
const number = i32.constant;

/** In the direct form. */
export function makeCall(c: Context, statement: Call): void {
  const callee = startCall(c, statement);
  const { definition, nativeSize } = c.plan;
  const depth = i32.add(c.nativeDepth.get, number(nativeSize));
  const through = (target: number): Code => call(target, callee, c.stackPointer.get, depth);
  const name = calleeName(statement);
  if (name === definition.name && c.linker.facts(functionKey(name)).provider === "program") {
    const done = c.body.openBlock();
    const plain = i32.and(
      i32.ltU(depth, number(NATIVE_STACK)),
      i64.geS(c.fuel.get, i64.constant(0)),
    );
    c.body.when(plain, () => {
      c.emit(through(SELF));
      c.body.branch(done);
    });
    c.emit(through(host.dispatch));
    c.body.close();
  } else c.emit(through(host.dispatch));
  c.loadFuel();
  finishCall(c, statement);
}

/** In the resumable form: leaves the call to the driver, which goes on with segment `resume`. */
export function requestCall(c: Context, statement: Call, resume: number): void {
  const callee = startCall(c, statement);
  c.emit(stores.i32(c.stackPointer.get, number(resume), record.resume));
  c.emit(stores.i32(ZERO, callee, cells.callee));
  yieldToDriver(c, requests.call, c.stackPointer.get);
}

export function yieldToDriver(c: Context, request: number, stackPointer: Code): void {
  c.emit([stores.i32(ZERO, stackPointer, cells.stackPointer), number(request), RETURN]);
}

export function finishCall(c: Context, statement: Call): void {
  afterAllocator(c, statement);
  if (statement.lhs) receive(c, statement.lhs, transfer);
}

/** Sends the arguments and gives the callee's number, unless it leaves by a tail call. */
function startCall(c: Context, statement: Call): Code {
  const callee = calleeNumber(c, statement);
  sendArguments(c, statement);
  beforeAllocator(c, statement);
  c.saveFuel();
  // A function outside the program takes no stack, and learns about its call from this frame.
  if (statement.tail && c.plan.segments.landings.size === 0) {
    c.body.when(i32.ne(loadBytes(1)(callee, STATES), number(functionStates.external)), () => {
      leaveFunction(c);
      if (!c.plan.homes)
        return c.emit(tailCall(host.dispatch, callee, c.top.get, c.nativeDepth.get));
      c.emit(stores.i32(ZERO, callee, cells.callee));
      yieldToDriver(c, requests.tailCall, c.top.get);
    });
  }
  c.emit(stores.i32(c.stackPointer.get, c.site(), record.site));
  return callee;
}

function calleeNumber(c: Context, statement: Call): Code {
  const name = calleeName(statement);
  const known = name === undefined ? 0 : c.linker.facts(functionKey(name)).pointer;
  if (known !== 0) return number(((known & ADDRESS_MASK) - FUNCTIONS) / FUNCTION_SPACING);
  const { word } = c;
  const pointer = readWord(c, statement.callee);
  c.undefinedIf(anyUnset(c, statement.callee), "a call goes through an uninitialized pointer");
  c.undefinedIf(word.eqz(pointer), "call through a null pointer");
  // The rotation makes a misaligned pointer a large number.
  const offset = word.sub(pointer, word.constant(pointerOf(CODE_TAG, FUNCTIONS)));
  const index = c.keep(word.kind, word.rotr(offset, word.constant(Math.log2(FUNCTION_SPACING))));
  c.undefinedIf(
    word.geU(index, word.constant(MOST_FUNCTIONS)),
    "call through a pointer that points to no function",
  );
  return narrowed(c, index);
}

function sendArguments(c: Context, { operands, forwardsVarargs }: Call): void {
  const offsets = argumentOffsets(
    operands.map((operand) => operand.type),
    c.layout,
  );
  const end = offsets.at(-1)!;
  checkTransfer(end);
  operands.forEach((operand, i) => send(c, operand, fixed(TRANSFER + offsets[i]!)));
  let size = number(end);
  if (forwardsVarargs) {
    if (!c.plan.definition.type.variadic)
      throw unsupported("__builtin_va_arg_pack outside a variadic function");
    const rest = c.keep("i32", i32.and(narrowed(c, c.varargs.get), number(ADDRESS_MASK)));
    const more = loads.i32(c.base.get, c.plan.varargsOffset + 8);
    copyRange(c, number(TRANSFER + end), rest, more);
    size = i32.add(size, more);
  }
  c.emit(stores.i32(ZERO, size, cells.argumentBytes));
}

function checkTransfer(size: number): void {
  if (size > STATICS - TRANSFER) throw unsupported(`passing ${size} bytes by value`);
}

export function makeReturn(c: Context, { operands: [value] }: Return): void {
  if (value) {
    checkTransfer(sizeOf(value.type));
    send(c, value, transfer);
  } else if (c.plan.definition.type.result.kind !== "void") {
    c.emit(stores.i64(ZERO, i64.constant(0), TRANSFER));
    markSet(c, transfer, 8, false);
  }
  leaveFunction(c);
  c.saveFuel();
  if (c.plan.homes) yieldToDriver(c, requests.return, c.top.get);
  else c.emit(RETURN);
}
