/**
 * Marks the calls that can reuse their caller's frame.
 *
 *     _2 = g (x_1);        =>     _2 = g (x_1); [tail call]
 *     return _2;                  return _2;
 *
 * That is safe when nothing but the return follows, and the callee can reach nothing that is
 * alive in the frame. GCC's counterpart is `tailc`. Beyond it, this knows that `memcpy` and its
 * kin return their first argument, and makes such a call of a last, large copy or clear.
 */
import {
  accessesVolatile,
  builtins,
  calleeName,
  callEffects,
  cTypes,
  int,
  isInvariant,
  isPlace,
  make,
  places,
  tailPosition,
  types,
} from "../../../ir/index.ts";
import type { Call, Draft, Func, Place, Statement, Store, Value } from "../../../ir/index.ts";
import { definePass, type FunctionPass } from "../../pass.ts";
import { Frame } from "./frame.ts";

export const tailc: FunctionPass = definePass({
  name: "tailc",
  summary: "mark calls that can reuse their caller's frame",
  flag: "optimize-sibling-calls",
  // GCC expands a copy of up to this many bytes in line on x86-64.
  parameters: { "max-inline-copy-size": 8192 },
  pure: true,
  run(fn, { dump, count, allow, missed, optimized, parameter }) {
    let frame: Frame | undefined;
    const whyNot = (call: Draft<Call>, at: Statement): string | undefined =>
      whyNotThisCallee(fn, call) ??
      tailPosition.whyNotAt(fn, call, at) ??
      (frame ??= new Frame(fn)).whyNeeded(call, at);

    const found: (Call | Store)[] = [];
    for (const statement of fn.statements()) {
      if (statement.kind === "call") {
        if (statement.tail || calleeName(statement)?.startsWith(".")) continue;
        const reason = whyNot(statement, statement);
        if (reason) missed(statement)`cannot tail-call ${nameOf(statement)}: ${reason}`;
        else found.push(statement);
      } else if (isLibraryCopy(fn, statement, parameter("max-inline-copy-size"))) {
        if (
          !whyNot(
            asCall(fn, statement, (place) => pointerInto(fn, place)),
            statement,
          )
        )
          found.push(statement);
      }
    }

    for (const statement of found) {
      if (!allow(statement)) continue;
      const address = (place: Place): Value => materializeAddress(fn, place, statement);
      const call = statement.kind === "call" ? statement : asCall(fn, statement, address);
      const marked = fn.replace(statement, { ...call, tail: true });
      dump.detail`Found tail call ${marked}`;
      dump.detail` in bb ${fn.blockOf(marked)}`;
      optimized(marked)`tail call to ${nameOf(marked)}`;
      count("Tail calls marked");
    }
  },
});

function nameOf(call: Call): string {
  return calleeName(call) ?? "a function pointer";
}

function whyNotThisCallee(fn: Func, call: Draft<Call>): string | undefined {
  const { noreturn } = callEffects(fn, call);
  if (noreturn) return "the callee is noreturn";
  if (call.forwardsVarargs) return "it passes on the caller's variable arguments";
  const looksAtFrame = /^__builtin_(frame_|return|apply|dwarf_|stack_|va_)/;
  const inFrame = looksAtFrame.test(calleeName(call) ?? "");
  return inFrame ? "the callee works on the caller's frame" : undefined;
}

function isLibraryCopy(fn: Func, statement: Statement, inlineSize: number): statement is Store {
  if (statement.kind !== "store" || !types.isAggregate(statement.lhs.type)) return false;
  const { lhs, operands } = statement;
  if (lhs.type.size <= inlineSize || lhs.type.size !== operands[0].type.size) return false;
  const inFrame = [lhs, operands[0]].some(
    (each) => isPlace(each) && places.objectOf(each).kind === "local",
  );
  // The C library's own copying functions must not come to call themselves.
  return !inFrame && !accessesVolatile(statement) && !/^mem(cpy|set)$/.test(fn.name);
}

function asCall(fn: Func, { lhs, operands }: Store, address: (place: Place) => Value): Draft<Call> {
  const types = cTypes(fn.layout);
  const [source] = operands;
  const callee = builtins.callee(`__builtin_${isPlace(source) ? "memcpy" : "memset"}`, fn.layout);
  const target = address(lhs);
  const second = isPlace(source) ? address(source) : int(types.int, 0);
  return make.call(undefined, callee, target, second, int(types.size, lhs.type.size));
}

function existingAddress(fn: Func, place: Place): Value | undefined {
  if (place.kind === "mem" && place.offset === 0) return place.pointer;
  const address = places.addressOf(place, fn.layout);
  return isInvariant(address) ? address : undefined;
}

function pointerInto(fn: Func, place: Place): Value {
  return existingAddress(fn, place) ?? places.addressOf(place, fn.layout);
}

function materializeAddress(fn: Func, place: Place, before: Statement): Value {
  const address = places.addressOf(place, fn.layout);
  return (
    existingAddress(fn, place) ??
    fn.insertBefore(before, make.copy(fn.newName(address.type), address)).lhs
  );
}
