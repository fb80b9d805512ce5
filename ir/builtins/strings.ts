/** The rows for `<string.h>` and `<strings.h>`. */
import { alike, bounded, counted, returning, searched, string, type Row } from "./rows.ts";

const copiesBytes: Row = {
  effects: "arguments",
  signature: returning("pointer", "pointer", "constPointer", "size"),
  reads: [counted(1, 2)],
  writes: [counted(0, 2)],
  stores: "copy",
};

const copiesString: Row = {
  effects: "arguments",
  signature: returning("string", "string", "constString"),
  reads: [string(1)],
  writes: [string(0)],
  stores: "copy",
};

/** These fill what is left of the count with zeros. */
const copiesPadded: Row = {
  effects: "arguments",
  signature: returning("string", "string", "constString", "size"),
  reads: [bounded(1, 2)],
  writes: [counted(0, 2)],
  stores: "copy",
};

const comparesBytes: Row = {
  effects: "pure",
  signature: returning("int", "constPointer", "constPointer", "size"),
  reads: [counted(0, 2), counted(1, 2)],
  computes: "order",
};

const comparesBounded: Row = {
  effects: "pure",
  signature: returning("int", "constString", "constString", "size"),
  reads: [bounded(0, 2), bounded(1, 2)],
  computes: "order",
};

const readsTwoStrings: Row = { effects: "pure", reads: [string(0), string(1)] };

export const stringRows = {
  memcpy: { ...copiesBytes, returnsArgument: true },
  memmove: { ...copiesBytes, returnsArgument: true, mayOverlap: true },
  mempcpy: copiesBytes,
  memset: {
    effects: "arguments",
    signature: returning("pointer", "pointer", "int", "size"),
    writes: [counted(0, 2)],
    stores: "byte",
    returnsArgument: true,
  },
  bzero: {
    effects: "arguments",
    signature: returning("void", "pointer", "size"),
    writes: [counted(0, 1)],
    stores: "zero",
  },
  strcpy: { ...copiesString, returnsArgument: true },
  stpcpy: copiesString,
  strncpy: { ...copiesPadded, returnsArgument: true },
  stpncpy: copiesPadded,
  strcat: {
    ...copiesString,
    reads: [string(0), string(1)],
    stores: "append",
    returnsArgument: true,
  },
  strncat: {
    effects: "arguments",
    signature: returning("string", "string", "constString", "size"),
    reads: [string(0), bounded(1, 2)],
    writes: [string(0)],
    stores: "append",
    returnsArgument: true,
  },

  ...alike(["memcmp", "bcmp"], comparesBytes),
  ...alike(["strcmp", "strcasecmp"], {
    ...readsTwoStrings,
    signature: returning("int", "constString", "constString"),
    computes: "order",
  }),
  ...alike(["strncmp", "strncasecmp"], comparesBounded),
  // GCC makes these of comparisons that are only tested for zero.
  memcmp_eq: { ...comparesBytes, reserved: true },
  ...alike(["strcmp_eq", "strncmp_eq"], { ...comparesBounded, reserved: true }),

  strlen: {
    effects: "pure",
    signature: returning("size", "constString"),
    reads: [string(0)],
    computes: "length",
  },
  strnlen: {
    effects: "pure",
    signature: returning("size", "constString", "size"),
    reads: [bounded(0, 1)],
    computes: "length",
  },
  memchr: {
    effects: "pure",
    signature: returning("pointer", "constPointer", "int", "size"),
    reads: [searched(0, 2)],
  },
  ...alike(["strchr", "strrchr", "index", "rindex"], {
    effects: "pure",
    signature: returning("string", "constString", "int"),
    reads: [string(0)],
  }),
  ...alike(["strspn", "strcspn"], {
    ...readsTwoStrings,
    signature: returning("size", "constString", "constString"),
  }),
  ...alike(["strstr", "strpbrk"], {
    ...readsTwoStrings,
    signature: returning("string", "constString", "constString"),
  }),
} satisfies Record<string, Row>;
