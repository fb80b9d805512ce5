/** The rows for arithmetic on integers, for `<math.h>`, and for GCC's internal forms of both. */
import type { BuiltinType } from "./builtin.ts";
import { alike, returning, unknown, type Row } from "./rows.ts";

const SIGNED = { "": "int", l: "long", ll: "longLong" } as const;
const UNSIGNED = { "": "unsigned", l: "unsignedLong", ll: "unsignedLongLong" } as const;
const REAL = { "": "double", f: "float", l: "longDouble" } as const;

/** A row for each name with each suffix, as `sin`, `sinf` and `sinl`, made from the suffix's type. */
function family<const Name extends string, Suffix extends string>(
  names: Name[],
  types: Readonly<Record<Suffix, BuiltinType>>,
  row: (type: BuiltinType, name: Name) => Row,
): Record<`${Name}${Suffix}`, Row> {
  const rows: Record<string, Row> = {};
  for (const [suffix, type] of Object.entries<BuiltinType>(types))
    for (const name of names) rows[name + suffix] = row(type, name);
  return rows;
}

const exact = (result: BuiltinType, ...parameters: BuiltinType[]): Row => ({
  effects: "const",
  signature: returning(result, ...parameters),
});

/** A function with a domain or a range that an argument can miss. */
const partial = (result: BuiltinType, ...parameters: BuiltinType[]): Row => ({
  ...exact(result, ...parameters),
  setsErrno: true,
});

const countsBits = (type: BuiltinType, computes: Row["computes"]): Row => ({
  ...exact("int", type),
  computes,
  reserved: computes !== "ffs",
});

const generic: Row = { effects: "const" };

export const arithmeticRows = {
  abs: { ...exact("int", "int"), computes: "abs" },
  labs: { ...exact("long", "long"), computes: "abs" },
  llabs: { ...exact("longLong", "longLong"), computes: "abs" },
  ...family(["ffs", "clrsb"], SIGNED, countsBits),
  ...family(["clz", "ctz", "popcount", "parity"], UNSIGNED, countsBits),
  bswap16: { ...exact("unsignedShort", "unsignedShort"), reserved: true },
  bswap32: { ...exact("unsigned", "unsigned"), reserved: true },
  bswap64: { ...exact("uint64", "uint64"), reserved: true },

  ...family(["fabs", "floor", "ceil", "trunc", "round", "rint"], REAL, (x) => exact(x, x)),
  ...family(["nearbyint", "cbrt", "atan", "tanh"], REAL, (x) => exact(x, x)),
  ...family(["copysign", "fmin", "fmax"], REAL, (x) => exact(x, x, x)),
  ...family(["fma"], REAL, (x) => exact(x, x, x, x)),
  ...family(["powi"], REAL, (x) => ({ ...exact(x, x, "int"), reserved: true })),
  ...family(["sin", "cos", "tan", "asin", "acos", "sinh", "cosh"], REAL, (x) => partial(x, x)),
  ...family(["sqrt", "exp", "exp2", "expm1"], REAL, (x) => partial(x, x)),
  ...family(["log", "log2", "log10", "log1p"], REAL, (x) => partial(x, x)),
  ...family(["pow", "fmod", "atan2", "hypot", "remainder"], REAL, (x) => partial(x, x, x)),
  ...family(["ldexp", "scalbn"], REAL, (x) => partial(x, x, "int")),
  ...family(["lround", "lrint"], REAL, (x) => partial("long", x)),
  // They only write their second result. To count that as a read too is safe.
  ...family(["frexp", "modf"], REAL, (x) => ({
    effects: "arguments",
    signature: returning(x, x, "pointer"),
    reads: [unknown(1)],
    writes: [unknown(1)],
  })),
  ...alike(["isnan", "isinf", "signbit"], generic),
  ...alike(["isinf_sign", "isfinite", "isnormal"], { ...generic, reserved: true }),

  ".POPCOUNT": { ...generic, computes: "popcount" },
  ".PARITY": { ...generic, computes: "parity" },
  ".FFS": { ...generic, computes: "ffs" },
  ".CLZ": { ...generic, computes: "clz" },
  ".CTZ": { ...generic, computes: "ctz" },
  ".CLRSB": { ...generic, computes: "clrsb" },
  ...alike([".ADD_OVERFLOW", ".SUB_OVERFLOW", ".MUL_OVERFLOW", ".DIVMOD"], generic),
  ...alike([".FMA", ".FMS", ".FNMA", ".FNMS", ".SQRT", ".COPYSIGN", ".XORSIGN"], generic),
  ...alike([".FMIN", ".FMAX", ".FLOOR", ".CEIL", ".TRUNC", ".ROUND", ".RINT"], generic),
  ...alike([".VCOND", ".VCONDU", ".VCONDEQ", ".VCOND_MASK"], generic),
  ...alike([".REDUC_PLUS", ".REDUC_MIN", ".REDUC_MAX"], generic),
} satisfies Record<string, Row>;
