/** The rows for the functions that take memory from the heap or the stack, and give it back. */
import { bounded, object, returning, string, type Row } from "./rows.ts";

const onHeap: Row = { effects: "library", mayFail: true };

const duplicates: Row = { ...onHeap, allocation: { region: "heap", size: [], contents: "copied" } };

const variableLengthArray: Row = {
  effects: "library",
  allocation: { region: "stack", size: [0], contents: "unset", isArray: true },
  reserved: true,
};

export const allocationRows = {
  malloc: {
    ...onHeap,
    signature: returning("pointer", "size"),
    allocation: { region: "heap", size: [0], contents: "unset" },
  },
  calloc: {
    ...onHeap,
    signature: returning("pointer", "size", "size"),
    allocation: { region: "heap", size: [0, 1], contents: "zero" },
  },
  aligned_alloc: {
    ...onHeap,
    signature: returning("pointer", "size", "size"),
    allocation: { region: "heap", size: [1], contents: "unset" },
  },
  realloc: {
    ...onHeap,
    signature: returning("pointer", "pointer", "size"),
    reads: [object(0)],
    writes: [object(0)],
    allocation: { region: "heap", size: [1], contents: "copied" },
    frees: true,
  },
  strdup: { ...duplicates, signature: returning("string", "constString"), reads: [string(0)] },
  strndup: {
    ...duplicates,
    signature: returning("string", "constString", "size"),
    reads: [bounded(0, 1)],
  },
  free: {
    effects: "library",
    signature: returning("void", "pointer"),
    writes: [object(0)],
    frees: true,
  },

  alloca: {
    effects: "library",
    signature: returning("pointer", "size"),
    allocation: { region: "stack", size: [0], contents: "unset" },
  },
  alloca_with_align: { ...variableLengthArray, signature: returning("pointer", "size", "size") },
  alloca_with_align_and_max: {
    ...variableLengthArray,
    signature: returning("pointer", "size", "size", "size"),
  },
  stack_save: { effects: "library", signature: returning("pointer"), reserved: true },
  stack_restore: {
    effects: "library",
    signature: returning("void", "pointer"),
    writes: [object(0)],
    reserved: true,
  },
} satisfies Record<string, Row>;
