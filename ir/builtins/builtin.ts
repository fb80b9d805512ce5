/** The columns of the table of builtins. Arguments count from 0. */

/** A C type in a builtin's prototype. The `const` pointers are only read through. */
export type BuiltinType =
  | "void"
  | "int"
  | "unsigned"
  | "long"
  | "unsignedLong"
  | "longLong"
  | "unsignedLongLong"
  | "unsignedShort"
  | "uint64"
  | "size"
  | "float"
  | "double"
  | "longDouble"
  | "pointer"
  | "constPointer"
  | "string"
  | "constString";

/** A builtin's prototype, for any data layout. `builtins.declaration` gives the types for one. */
export interface BuiltinSignature {
  readonly result: BuiltinType;
  readonly parameters: readonly BuiltinType[];
  readonly variadic: boolean;
}

/** Memory that a builtin reads or writes through one of its arguments. */
export interface BuiltinAccess {
  /** The argument that points to it. */
  readonly pointer: number;
  /**
   * - "counted": exactly `length` bytes, as in `memcpy`.
   * - "searched": `length` bytes, or fewer if it finds what it looks for, as in `memchr`.
   * - "string": up to and with the terminator, as in `strlen`.
   * - "bounded": a string, but at most `length` bytes of it, as in `strnlen`.
   * - "object": all of the object, also before the pointer, as in `free`.
   * - "unknown": any bytes from the pointer on.
   */
  readonly extent: "counted" | "searched" | "string" | "bounded" | "object" | "unknown";
  /** The argument that holds the number of bytes. */
  readonly length?: number;
}

/** The memory that a builtin hands out. */
export interface BuiltinAllocation {
  readonly region: "heap" | "stack";
  /** The arguments whose product is its size. None for `strdup`. */
  readonly size: readonly number[];
  /** What it holds at first. "copied" is from what argument 0 points to. */
  readonly contents: "unset" | "zero" | "copied";
  /** It is a variable-length array, and so no call in the source. */
  readonly isArray?: true;
}

/** The format of a function of the `printf` family. */
export interface BuiltinFormat {
  readonly argument: number;
  /** The values to print are in a `va_list`, and not the arguments that follow. */
  readonly takesList: boolean;
}

/** What a row of the table says of a function. */
export interface BuiltinFacts {
  /**
   * "const" touches no memory; "pure" only reads through its pointer arguments; "arguments" also
   * writes through them; "library" also changes state that the program cannot point at, such as
   * a stream or the heap; "any" may do what an unknown function does.
   */
  readonly effects: "const" | "pure" | "arguments" | "library" | "any";
  /** Absent if it is generic, as `isnan` is, or takes types that only a header knows. */
  readonly signature: BuiltinSignature | undefined;
  /** All that it reads through its arguments. If `effects` is "any", it may read more. */
  readonly reads: readonly BuiltinAccess[];
  /** All that it writes through its arguments. If `effects` is "any", it may write more. */
  readonly writes: readonly BuiltinAccess[];
  /**
   * What it puts where argument 0 points: a "copy" of what argument 1 points to, the same after
   * the string that is there ("append"), argument 1 as a repeated "byte", or "zero".
   */
  readonly stores: "copy" | "append" | "byte" | "zero" | undefined;
  /** The source and the destination of its copy may overlap. */
  readonly mayOverlap: boolean;
  /** The result is the first argument. */
  readonly returnsArgument: boolean;
  /**
   * What the result is, where several functions share that: `clz`, `clzl` and `.CLZ` are all
   * "clz". "length" and "order" are those of what it reads, and "expect" is a hint for a branch.
   */
  readonly computes:
    | ("length" | "order" | "expect" | "objectSize")
    | ("abs" | "popcount" | "parity" | "ffs" | "clz" | "ctz" | "clrsb")
    | undefined;
  /** The memory that the result points to. */
  readonly allocation: BuiltinAllocation | undefined;
  /** It gives the heap back what argument 0 points to. */
  readonly frees: boolean;
  readonly format: BuiltinFormat | undefined;
  /** It may set `errno`, unless `-fno-math-errno`. */
  readonly setsErrno: boolean;
  /** It may fail and set `errno`, whatever the flags. */
  readonly mayFail: boolean;
  readonly noreturn: boolean;
  readonly returnsTwice: boolean;
  /** A path that calls it is taken never to run. */
  readonly cold: boolean;
  /** Its name means the builtin only with `__builtin_` in front, as `clz` does. */
  readonly reserved: boolean;
}
