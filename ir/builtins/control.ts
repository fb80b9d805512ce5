/** The rows for what ends a program, jumps between frames or works on one, and for hints. */
import { alike, returning, variadic, type Row } from "./rows.ts";

const stops: Row = { effects: "library", signature: returning("void"), noreturn: true, cold: true };
const hint: Row = { effects: "const", returnsArgument: true, reserved: true };

export const controlRows = {
  abort: stops,
  trap: { ...stops, reserved: true },
  unreachable: { ...stops, effects: "const", reserved: true },
  ...alike(["exit", "_exit", "_Exit"], {
    effects: "any",
    signature: returning("void", "int"),
    noreturn: true,
  }),
  ...alike(["longjmp", "_longjmp", "siglongjmp", "__assert_fail"], {
    effects: "any",
    noreturn: true,
  }),
  ...alike(["setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "vfork", "getcontext"], {
    effects: "any",
    returnsTwice: true,
  }),
  ...alike(["va_start", "va_end", "va_copy", "setjmp_setup", "setjmp_receiver"], {
    effects: "any",
    reserved: true,
  }),
  ...alike([".VA_ARG", ".ABNORMAL_DISPATCHER"], { effects: "any" }),

  prefetch: { effects: "library", reserved: true },
  ".ASSUME": { effects: "library" },
  expect: { ...hint, signature: returning("long", "long", "long"), computes: "expect" },
  expect_with_probability: {
    ...hint,
    signature: returning("long", "long", "long", "double"),
    computes: "expect",
  },
  ".BUILTIN_EXPECT": { effects: "const", computes: "expect" },
  assume_aligned: { ...hint, signature: variadic("pointer", "constPointer", "size") },
  constant_p: { effects: "const", reserved: true },
  ...alike(["object_size", "dynamic_object_size"], {
    effects: "const",
    signature: returning("size", "constPointer", "int"),
    computes: "objectSize",
    reserved: true,
  }),
} satisfies Record<string, Row>;
