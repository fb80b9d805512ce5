/** GCC's builtins, internal functions and runtime routines that are not compiled in line. */
import { decodeFloat, floatFormats } from "../../../ir/core/float.ts";
import { compareFloats } from "../../../ir/semantics/floating.ts";
import { isIntegerLike } from "../../../ir/core/types.ts";
import { int, type FloatConstant, type IntConstant } from "../../../ir/core/values.ts";
import { STATICS, TRANSFER } from "../abi.ts";
import { floatComplex } from "../runtime/complex.ts";
import { isInfinite, isNan, isNegative } from "../runtime/exact-float.ts";
import { fill } from "../runtime/memory.ts";
import { unsupported } from "../stop.ts";
import { generic, named, routine, type Routine, type Routines } from "./define.ts";

function overflowing(operation: (a: bigint, b: bigint) => bigint): Routine {
  return generic((_, args, type) => {
    if (type.kind !== "complex" || type.element.kind !== "integer") return undefined;
    const exact = operation((args[0] as IntConstant).value, (args[1] as IntConstant).value);
    const wrapped = int(type.element, exact);
    return {
      kind: "composite",
      type,
      elements: [wrapped, int(type.element, Number(wrapped.value !== exact))],
    };
  });
}

function complex(divides: boolean): Routine {
  return generic((_, args, type) => {
    const elements = floatComplex(
      divides,
      args as [FloatConstant, FloatConstant, FloatConstant, FloatConstant],
    );
    return type.kind === "complex" ? { kind: "composite", type, elements } : undefined;
  });
}

function test(predicate: (...args: FloatConstant[]) => number | boolean): Routine {
  return generic((_, args, type) =>
    isIntegerLike(type) ? int(type, Number(predicate(...(args as FloatConstant[])))) : undefined,
  );
}

/** The values of `FP_NAN`, `FP_INFINITE`, `FP_ZERO`, `FP_SUBNORMAL` and `FP_NORMAL`. */
function classify({ type: { format }, bits }: FloatConstant): number {
  const number = decodeFloat(format, bits);
  if (number.kind !== "finite") return number.kind === "nan" ? 0 : 1;
  return number.significand === 0n
    ? 2
    : number.significand >> BigInt(floatFormats[format].precision - 1) === 0n
      ? 3
      : 4;
}

const everyWidth = (names: string): string => names.replace(/\w+/g, "$& $&f $&l");
const firstSet = (value: bigint): number =>
  value === 0n ? 0 : (value & -value).toString(2).length;

/** How `.DEFERRED_INIT` spells `-ftrivial-auto-var-init=pattern`. */
const PATTERN_INIT = 1;

export const builtinRoutines: Routines = {
  ".ADD_OVERFLOW": overflowing((a, b) => a + b),
  ".SUB_OVERFLOW": overflowing((a, b) => a - b),
  ".MUL_OVERFLOW": overflowing((a, b) => a * b),
  ".DEFERRED_INIT": routine("v:zi", ({ memory }, size, kind) => {
    if (size > STATICS - TRANSFER) throw unsupported(`initializing ${size} bytes automatically`);
    fill(memory.bytes, kind === PATTERN_INIT ? 0xfe : 0, TRANSFER, size);
    if (memory.unset) fill(memory.unset, 0, TRANSFER, size);
  }),
  ...named("__mulsc3 __muldc3 __mulxc3 __multc3", complex(false)),
  ...named("__divsc3 __divdc3 __divxc3 __divtc3", complex(true)),

  ...named(everyWidth("isnan __isnan"), test(isNan)),
  ...named(
    everyWidth("isinf __isinf isinf_sign"),
    test((x) => (isInfinite(x) ? (isNegative(x) ? -1 : 1) : 0)),
  ),
  ...named(
    everyWidth("isfinite finite __finite"),
    test((x) => classify(x) > 1),
  ),
  ...named(everyWidth("signbit __signbit"), test(isNegative)),
  ...named(everyWidth("__fpclassify"), test(classify)),
  isnormal: test((x) => classify(x) === 4),
  isunordered: test((a, b) => compareFloats("unordered", a, b)),

  ffs: routine("i:i", (_, value) => firstSet(BigInt(value))),
  ffsl: routine("i:l", (_, value) => firstSet(value)),
  ffsll: routine("i:q", (_, value) => firstSet(value)),
  bswap128: generic((_, args) => {
    const { type, value } = args[0] as IntConstant;
    return int(
      type,
      BigInt(
        `0x${Buffer.from(value.toString(16).padStart(32, "0"), "hex").reverse().toString("hex")}`,
      ),
    );
  }),
  ...named(
    "htonl ntohl",
    routine("i:i", (_, x) => (x << 24) | ((x & 0xff00) << 8) | ((x >>> 8) & 0xff00) | (x >>> 24)),
  ),
  ...named(
    "htons ntohs",
    routine("i:i", (_, x) => ((x & 0xff) << 8) | ((x >>> 8) & 0xff)),
  ),
};
