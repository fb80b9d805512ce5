/** WebAssembly instructions, as functions from their operands' code to their own. */

/** Bytes, nested as expressions are. The same piece may be used in several places. */
export type Code = number | readonly Code[];

export type IntegerKind = "i32" | "i64";
export type FloatKind = "f32" | "f64";
export type Kind = IntegerKind | FloatKind;

export const kindCodes: Readonly<Record<Kind, number>> = {
  i32: 0x7f,
  i64: 0x7e,
  f32: 0x7d,
  f64: 0x7c,
};

export function unsignedLeb(value: number): Code {
  if (value < 0x80) return value;
  const bytes: number[] = [];
  for (; value >= 0x80; value = Math.floor(value / 0x80)) bytes.push((value % 0x80) | 0x80);
  bytes.push(value);
  return bytes;
}

function signedLeb(value: number): Code {
  return value >= -64 && value < 64
    ? value & 0x7f
    : [(value & 0x7f) | 0x80, signedLeb(Math.floor(value / 0x80))];
}

function wideLeb(value: bigint): Code {
  if (value > -0x80000000n && value < 0x80000000n) return signedLeb(Number(value));
  return [Number(value & 0x7fn) | 0x80, wideLeb(value >> 7n)];
}

export type Unary = (a: Code) => Code;
export type Binary = (a: Code, b: Code) => Code;
export type Load = (address: Code, offset?: number) => Code;
export type Store = (address: Code, value: Code, offset?: number) => Code;

const unary =
  (opcode: Code): Unary =>
  (a) => [a, opcode];
const binary =
  (opcode: number): Binary =>
  (a, b) => [a, b, opcode];
const load =
  (opcode: number): Load =>
  (address, offset = 0) => [address, opcode, 0, unsignedLeb(offset)];
const store =
  (opcode: number): Store =>
  (address, value, offset = 0) => [address, value, opcode, 0, unsignedLeb(offset)];

/** Operations whose opcodes follow each other. */
function series<const Name extends string, T>(
  make: (opcode: number) => T,
  first: number,
  names: readonly Name[],
): Record<Name, T> {
  return Object.fromEntries(names.map((name, i) => [name, make(first + i)])) as Record<Name, T>;
}

const comparisons = ["eq", "ne", "ltS", "ltU", "gtS", "gtU", "leS", "leU", "geS", "geU"] as const;
const arithmetic = ["add", "sub", "mul", "sdiv", "udiv", "srem", "urem"] as const;
const bitwise = ["and", "or", "xor", "shl", "ashr", "lshr", "rotl", "rotr"] as const;

export type IntegerInstructions = Record<
  (typeof comparisons | typeof arithmetic | typeof bitwise)[number],
  Binary
> &
  Record<"eqz" | "clz" | "ctz" | "popcount", Unary> & {
    readonly kind: IntegerKind;
    readonly bits: number;
    constant(value: number | bigint): Code;
  };

function integers(kind: IntegerKind, eqz: number, clz: number): IntegerInstructions {
  return {
    kind,
    bits: kind === "i32" ? 32 : 64,
    constant:
      kind === "i32"
        ? (value) => [
            0x41,
            signedLeb(typeof value === "number" ? value | 0 : Number(BigInt.asIntN(32, value))),
          ]
        : (value) => [
            0x42,
            typeof value === "number" ? signedLeb(value) : wideLeb(BigInt.asIntN(64, value)),
          ],
    eqz: unary(eqz),
    ...series(binary, eqz + 1, comparisons),
    ...series(unary, clz, ["clz", "ctz", "popcount"]),
    ...series(binary, clz + 3, [...arithmetic, ...bitwise]),
  };
}

export const i32: IntegerInstructions = integers("i32", 0x45, 0x67);
export const i64: IntegerInstructions = integers("i64", 0x50, 0x79);

export const wrap: Unary = unary(0xa7);
export const extend = (a: Code, signed: boolean): Code => [a, signed ? 0xac : 0xad];

const floatComparisons = ["eq", "ne", "lt", "gt", "le", "ge"] as const;
const floatUnary = ["abs", "neg", "ceil", "floor", "trunc", "nearest", "sqrt"] as const;
const floatBinary = ["add", "sub", "mul", "div", "min", "max", "copysign"] as const;

export type FloatInstructions = Record<
  (typeof floatComparisons | typeof floatBinary)[number],
  Binary
> &
  Record<(typeof floatUnary)[number] | "fromOtherFloat" | "fromBits" | "toBits", Unary> & {
    readonly kind: FloatKind;
    constant(value: number): Code;
    fromInteger(a: Code, from: IntegerKind, signed: boolean): Code;
    /** Saturates. */
    toInteger(a: Code, to: IntegerKind, signed: boolean): Code;
  };

function floats(kind: FloatKind): FloatInstructions {
  const single = kind === "f32";
  return {
    kind,
    ...series(binary, single ? 0x5b : 0x61, floatComparisons),
    ...series(unary, single ? 0x8b : 0x99, floatUnary),
    ...series(binary, single ? 0x92 : 0xa0, floatBinary),
    fromOtherFloat: unary(single ? 0xb6 : 0xbb),
    fromBits: unary(single ? 0xbe : 0xbf),
    toBits: unary(single ? 0xbc : 0xbd),
    constant: (value) => [
      single ? 0x43 : 0x44,
      [...new Uint8Array((single ? Float32Array.of(value) : Float64Array.of(value)).buffer)],
    ],
    fromInteger: (a, from, signed) => [
      a,
      (single ? 0xb2 : 0xb7) + (from === "i64" ? 2 : 0) + Number(!signed),
    ],
    toInteger: (a, to, signed) => [
      a,
      0xfc,
      (to === "i64" ? 4 : 0) + (single ? 0 : 2) + Number(!signed),
    ],
  };
}

export const f32: FloatInstructions = floats("f32");
export const f64: FloatInstructions = floats("f64");

export const loads: Readonly<Record<Kind, Load>> = series(load, 0x28, ["i32", "i64", "f32", "f64"]);
export const stores: Readonly<Record<Kind, Store>> = series(store, 0x36, [
  "i32",
  "i64",
  "f32",
  "f64",
]);

/** Loads 1, 2 or 4 bytes as an `i32`, or 8 as an `i64`. */
export function loadBytes(size: number, signed: boolean = false): Load {
  if (size >= 4) return size === 4 ? loads.i32 : loads.i64;
  return load(0x2c + (size - 1) * 2 + Number(!signed));
}

export function storeBytes(size: number): Store {
  if (size >= 4) return size === 4 ? stores.i32 : stores.i64;
  return store(0x39 + size);
}

export const copyMemory = (to: Code, from: Code, size: Code): Code => [
  to,
  from,
  size,
  0xfc,
  10,
  0,
  0,
];
export const fillMemory = (to: Code, byte: Code, size: Code): Code => [to, byte, size, 0xfc, 11, 0];

/** Evaluates both. */
export const select = (condition: Code, a: Code, b: Code): Code => [a, b, condition, 0x1b];
/** Evaluates one. Neither may branch out. */
export const choose = (kind: Kind, condition: Code, a: Code, b: Code): Code => [
  condition,
  0x04,
  kindCodes[kind],
  a,
  0x05,
  b,
  0x0b,
];
/** `body` may not branch out. */
export const when = (condition: Code, body: Code): Code => [condition, 0x04, 0x40, body, 0x0b];

export const call = (index: number, ...args: Code[]): Code => [args, 0x10, index];
export const tailCall = (index: number, ...args: Code[]): Code => [args, 0x12, index];
/** Through the module's table, to a function of the type numbered `type`. */
export const tailCallIndirect = (type: number, target: Code, ...args: Code[]): Code => [
  args,
  target,
  0x13,
  type,
  0,
];

export const UNREACHABLE: Code = 0x00;
export const RETURN: Code = 0x0f;
