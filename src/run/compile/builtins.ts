/** The builtins that are compiled in line: those that need the frame, and the hot ones. */
import type { Operator } from "../../../ir/core/operators.ts";
import { calleeName, type Call } from "../../../ir/core/statements.ts";
import { integerType, isIntegerLike, type IntegerLike, type Type } from "../../../ir/core/types.ts";
import { isValue, type Value } from "../../../ir/core/values.ts";
import {
  argumentSlot,
  CODE_TAG,
  LABELS,
  nextArgumentOffset,
  PLANE_SIZE,
  pointerOf,
  UNSET,
} from "../abi.ts";
import { unsupported } from "../stop.ts";
import { functionKey } from "../symbol-keys.ts";
import {
  extend,
  fillMemory,
  i32,
  i64,
  loads,
  select,
  stores,
  type Code,
} from "../wasm/instructions.ts";
import { arithmeticBuiltin } from "./arithmetic-builtins.ts";
import type { Context } from "./context.ts";
import {
  checkedRange,
  checkedSpot,
  copyBytes,
  copyRange,
  fillBytes,
  forgetTypes,
  markSet,
  narrowed,
} from "./memory.ts";
import { anyUnset, initialized, move, readWord, receive, sizeOf, write } from "./operands.ts";
import { operation } from "./operators.ts";
import { checkBytes } from "./promises.ts";
import { addressAt, ZERO, type Parts } from "./representation.ts";
import { allocate, restoreStack } from "./stack.ts";
import type { Linker } from "./unit.ts";

export type Lowering = (c: Context, call: Call) => void;
type Builtin = (c: Context, call: Call, args: readonly Value[]) => void;

export function inlineBuiltin(linker: Linker, call: Call): Lowering | undefined {
  const fullName = calleeName(call);
  if (fullName === undefined || !call.operands.every(isValue)) return undefined;
  const name = fullName.replace(/^__builtin_/, "");
  const args = call.operands;
  const reserved = name !== fullName || name.startsWith(".");
  const entry = (reserved ? intrinsics.get(name) : undefined) ?? routines.get(name);
  const lowering: Lowering | undefined = entry
    ? args.length >= entry[0]
      ? (c) => entry[1](c, call, args)
      : undefined
    : arithmeticBuiltin(name, reserved, call, args);
  if (!lowering) return undefined;
  const { provider } = linker.facts(functionKey(fullName));
  return provider === "library" || provider === "none" ? lowering : undefined;
}

function give(c: Context, { lhs }: Call, type: Type, parts: Parts): void {
  if (!lhs) return;
  const op: Operator = isIntegerLike(type) && isIntegerLike(lhs.type) ? "convert" : "view_convert";
  write(c, lhs, initialized(lhs.type, operation(c, op, lhs.type, [{ type, parts }], false)));
}

const wordType = (c: Context): IntegerLike => integerType(c.word.bits, false);
const giveWord = (c: Context, call: Call, word: Code): void => give(c, call, wordType(c), [word]);
const nothing: Builtin = () => undefined;
const zero: Builtin = (c, call) => giveWord(c, call, c.word.constant(0));
const first: Builtin = (c, { lhs }, [value]) => lhs && move(c, lhs, value!);
const addressWord = (c: Context, address: Code): Code =>
  c.word === i64 ? extend(address, false) : address;

function knownWord(c: Context, value: Value): Code {
  c.undefinedIf(anyUnset(c, value), "an address depends on an uninitialized value");
  return c.keep(c.word.kind, readWord(c, value));
}

const alloca: Builtin = (c, call, [size, alignment]) => {
  const bytes = knownWord(c, size!);
  const bounded = c.keep(
    "i32",
    select(
      c.word.ltU(bytes, c.word.constant(PLANE_SIZE)),
      narrowed(c, bytes),
      i32.constant(PLANE_SIZE),
    ),
  );
  giveWord(
    c,
    call,
    allocate(c, bounded, alignment?.kind === "int" ? Number(alignment.value) / 8 : 16).pointer,
  );
};

function varargs(c: Context): Code {
  if (!c.plan.definition.type.variadic)
    throw unsupported("va_start in a function that is not variadic");
  return c.varargs.get;
}

const listSize = (c: Context): number => (c.word === i64 ? 24 : 4);

const vaStart: Builtin = (c, _, [list]) => {
  const spot = checkedSpot(c, readWord(c, list!), listSize(c), true);
  markSet(c, spot, listSize(c), true);
  forgetTypes(c, spot, listSize(c));
  // These offsets say that all the general and all the vector registers are used up.
  if (c.word === i64) c.emit(stores.i64(spot.base, i64.constant(48n | (176n << 32n))));
  c.emit(stores[c.word.kind](spot.base, varargs(c), nextArgumentOffset(c.layout)));
};

const vaCopy: Builtin = (c, _, [to, from]) => {
  const target = checkedSpot(c, readWord(c, to!), listSize(c), true);
  forgetTypes(c, target, listSize(c));
  if (c.word === i64)
    return copyBytes(
      c,
      target,
      checkedSpot(c, readWord(c, from!), listSize(c), false),
      listSize(c),
    );
  c.emit(stores.i32(target.base, readWord(c, from!)));
  markSet(c, target, 4, true);
};

const vaArg: Builtin = (c, { lhs }, [list, sample]) => {
  const { word, layout } = c;
  const type = lhs?.type ?? (sample?.type.kind === "pointer" ? sample.type.target : undefined);
  if (!type || (type.size === 0 && type.kind === "array"))
    throw unsupported("va_arg of a type of variable size");
  const { size, align } = argumentSlot(type, layout);
  const { base } = checkedSpot(c, readWord(c, list!), listSize(c), true);
  const next = loads[word.kind](base, nextArgumentOffset(layout));
  const pointer = c.keep(
    word.kind,
    word.and(word.add(next, word.constant(align - 1)), word.constant(-align)),
  );
  c.emit(
    stores[word.kind](base, word.add(pointer, word.constant(size)), nextArgumentOffset(layout)),
  );
  if (lhs) receive(c, lhs, checkedSpot(c, pointer, sizeOf(type), false));
};

const smallSize = (size: Value): number | undefined =>
  size.kind === "int" && size.value >= 0n && size.value <= 4096n ? Number(size.value) : undefined;

/** Notes bytes that were reached through a pointer argument. A size is a number, or an `i32`. */
function touched(
  c: Context,
  pointer: Value,
  base: Code,
  size: number | readonly Code[],
  writes: boolean,
): void {
  const bytes = typeof size === "number" ? i32.constant(size) : size;
  checkBytes(c, pointer, base, size, writes);
  if (c.linker.observed) c.emit(c.probe({ kind: "bytes", writes }, base, bytes));
  if (writes) forgetTypes(c, { base, offset: 0 }, size);
}

const copy =
  (returnsEnd: boolean): Builtin =>
  (c, call, [to, from, size]) => {
    const [target, source, bytes] = [knownWord(c, to!), knownWord(c, from!), knownWord(c, size!)];
    const known = smallSize(size!);
    if (known !== undefined) {
      const spot = checkedSpot(c, source, known, false);
      const into = checkedSpot(c, target, known, true);
      copyBytes(c, into, spot, known);
      touched(c, from!, spot.base, known, false);
      touched(c, to!, into.base, known, true);
    } else {
      c.body.when(i32.eqz(c.word.eqz(bytes)), () => {
        const address = checkedRange(c, source, bytes, false);
        const into = checkedRange(c, target, bytes, true);
        copyRange(c, into, address, narrowed(c, bytes));
        touched(c, from!, address, [narrowed(c, bytes)], false);
        touched(c, to!, into, [narrowed(c, bytes)], true);
      });
    }
    giveWord(c, call, returnsEnd ? c.word.add(target, bytes) : target);
  };

const fill: Builtin = (c, call, [to, value, size]) => {
  const [target, bytes] = [knownWord(c, to!), knownWord(c, size!)];
  const byte = i32.and(narrowed(c, readWord(c, value!)), i32.constant(0xff));
  const known = smallSize(size!);
  if (known !== undefined) {
    const spot = checkedSpot(c, target, known, true);
    fillBytes(c, spot, byte, known);
    markSet(c, spot, known, true);
    touched(c, to!, spot.base, known, true);
  } else {
    c.body.when(i32.eqz(c.word.eqz(bytes)), () => {
      const base = checkedRange(c, target, bytes, true);
      c.emit(fillMemory(base, byte, narrowed(c, bytes)));
      touched(c, to!, base, [narrowed(c, bytes)], true);
      if (c.linker.tracksUnset)
        c.emit(fillMemory(addressAt({ base, offset: UNSET }), ZERO, narrowed(c, bytes)));
    });
  }
  giveWord(c, call, target);
};

const objectSize: Builtin = (c, call, [, kind]) =>
  giveWord(c, call, c.word.constant(kind?.kind === "int" && kind.value >= 2n ? 0 : -1));

const frameAddress: Builtin = (c, call, [level]) => {
  if (level?.kind !== "int" || level.value !== 0n)
    throw unsupported("__builtin_frame_address of a caller");
  giveWord(c, call, addressWord(c, c.base.get));
};

/** Code has no addresses here but those of labels and functions, so all calls share one. */
const returnAddress: Builtin = (c, call, [level]) => {
  if (level?.kind !== "int" || level.value !== 0n)
    throw unsupported("__builtin_return_address of a caller");
  giveWord(c, call, c.word.constant(pointerOf(CODE_TAG, LABELS - 1)));
};

type Table = ReadonlyMap<string, readonly [arity: number, Builtin]>;

function table(rows: readonly (readonly [names: string, arity: number, Builtin])[]): Table {
  return new Map(
    rows.flatMap(([names, arity, builtin]) =>
      names.split(" ").map((name) => [name, [arity, builtin]] as const),
    ),
  );
}

/** These are builtins only with `__builtin_` or a dot in front. */
const intrinsics = table([
  [
    "expect expect_with_probability assume_aligned .BUILTIN_EXPECT .LAUNDER .ANNOTATE .ACCESS_WITH_SIZE speculation_safe_value extract_return_addr frob_return_addr",
    1,
    first,
  ],
  [
    "prefetch va_end setjmp_receiver .ASSUME .FALLTHROUGH __clear_cache ia32_pause ia32_mfence ia32_sfence ia32_lfence",
    0,
    nothing,
  ],
  ["constant_p", 0, zero],
  ["object_size dynamic_object_size", 2, objectSize],
  ["unreachable", 0, (c) => c.undefinedIf(true, "__builtin_unreachable is reached")],
  ["trap", 0, (c) => c.faultIf(true, { kind: "abort" })],
  ["alloca_with_align alloca_with_align_and_max", 2, alloca],
  ["stack_save", 0, (c, call) => giveWord(c, call, addressWord(c, c.stackPointer.get))],
  ["stack_restore", 1, (c, _, [saved]) => restoreStack(c, readWord(c, saved!))],
  ["frame_address", 1, frameAddress],
  ["return_address", 1, returnAddress],
  ["dwarf_cfa", 0, (c, call) => giveWord(c, call, addressWord(c, c.base.get))],
  ["va_start", 1, vaStart],
  ["va_copy", 2, vaCopy],
  [".VA_ARG", 1, vaArg],
  ["next_arg", 0, (c, call) => giveWord(c, call, varargs(c))],
]);

const routines = table([
  ["alloca", 1, alloca],
  ["memcpy memmove", 3, copy(false)],
  ["mempcpy", 3, copy(true)],
  ["memset", 3, fill],
]);
