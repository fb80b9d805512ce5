/** The rows for the internal functions of GCC's vectorizer and late passes, and of `_BitInt`. */
import { alike, type Row } from "./rows.ts";

const generic: Row = { effects: "const" };

const CONDITIONAL = [
  ...(["ADD", "SUB", "MUL", "DIV", "MOD", "RDIV", "MIN", "MAX", "FMIN", "FMAX"] as const),
  ...(["AND", "IOR", "XOR", "SHL", "SHR", "NEG", "NOT", "FMA", "FMS", "FNMA", "FNMS"] as const),
  ...(["COPYSIGN", "SQRT", "FLOOR", "CEIL", "ROUND", "RINT"] as const),
].map((name) => `.COND_${name}` as const);

const TO_INTEGER = (["FLOOR", "CEIL", "RINT", "ROUND"] as const).flatMap((name) =>
  (["I", "L", "LL"] as const).map((width) => `.${width}${name}` as const),
);

const CRCS = (
  ["8_data8", "16_data8", "16_data16", "32_data8", "32_data16", "32_data32"] as const
).flatMap((widths) => [`crc${widths}`, `rev_crc${widths}`] as const);
const WIDE_CRCS = (["8", "16", "32", "64"] as const).flatMap(
  (data) => [`crc64_data${data}`, `rev_crc64_data${data}`] as const,
);

export const internalRows = {
  ...alike([".SAT_ADD", ".SAT_SUB", ".SAT_MUL", ".SAT_TRUNC", ".UADDC", ".USUBC"], generic),
  ...alike([".CRC", ".CRC_REV", ".SPACESHIP", ".BIT_ANDN", ".BIT_IORN", ".SIGNBIT"], generic),
  ...alike([...CRCS, ...WIDE_CRCS], { ...generic, reserved: true }),
  ...alike([".ABD", ".AVG_FLOOR", ".AVG_CEIL", ".MULH", ".MULHS", ".MULHRS", ".RSQRT"], generic),
  ...alike([".VEC_SET", ".VEC_EXTRACT", ".VEC_ADDSUB", ".VEC_FMADDSUB", ".VEC_FMSUBADD"], generic),
  ...alike([".REDUC_FMIN", ".REDUC_FMAX", ".FOLD_LEFT_PLUS", ".MASK_FOLD_LEFT_PLUS"], generic),
  ...alike([".REDUC_SBOOL_AND", ".REDUC_SBOOL_IOR", ".REDUC_SBOOL_XOR"], generic),
  ...alike([...CONDITIONAL, ...TO_INTEGER], generic),
  // A vector of integers may hold addresses, which these two would move out of sight.
  ...alike([".MASK_LOAD", ".MASK_STORE"], { effects: "any" }),

  // What `counted_by` leaves: the array's address, then that of its count.
  ".ACCESS_WITH_SIZE": { effects: "const", returnsArgument: true },

  // These reach the limbs of a large `_BitInt` through pointers.
  ...alike([".MULBITINT", ".DIVMODBITINT", ".FLOATTOBITINT", ".BITINTTOFLOAT"], { effects: "any" }),
} satisfies Record<string, Row>;
