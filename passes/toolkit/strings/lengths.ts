/**
 * What is known of the string that a pointer points to, found on demand from constants and from
 * the writes that reach the place of the question. GCC's `get_range_strlen_dynamic`.
 */
import {
  aliasing,
  builtins,
  constants,
  cTypes,
  defineAnalysis,
  isInvariant,
  isPlace,
  isValue,
  memorySsa,
  ObjectSizes,
  places,
  sameOperand,
} from "../../../ir/index.ts";
import type {
  Aliasing,
  SizeBoundary,
  BuiltinName,
  Call,
  Extent,
  Func,
  MemorySsa,
  MemoryState,
  NamedPlace,
  Operand,
  SsaName,
  Statement,
  Store,
  Value,
} from "../../../ir/index.ts";
import { libraryCall } from "./library.ts";

/** The bounds on the length of a string. */
export interface Length {
  readonly min: bigint;
  /** By the whole object. Only this bound may be used to optimize. */
  readonly max: bigint | undefined;
  /** By the member array, which real programs overrun. It is for warnings. */
  readonly memberMax: bigint | undefined;
  /** The terminator was seen. Otherwise the bounds assume that there is one. */
  readonly isTerminated: boolean;
}

/** The characters that a string is known to start with. */
export interface Contents {
  readonly text: string;
  /** Whether the terminator comes next. */
  readonly isWhole: boolean;
  /** The constant array that ends with no terminator, if that comes next. */
  readonly unterminated?: NamedPlace;
}

/** So many bytes from an object or a pointer. */
export interface StringPosition {
  readonly base: Extent["base"];
  readonly offset: number;
}

/** Bytes that a statement writes. After `bytes` they are zero; without it they are unknown. */
interface Piece extends StringPosition {
  readonly size: number;
  readonly bytes: string | undefined;
}

const NOTHING: Contents = { text: "", isWhole: false };
const LONGEST_STRING = 4096;
const LONGEST_WALK = 100;
/** How many copies of copies are followed. */
const DEEPEST_COPY = 8;

/** The calls whose writes are not followed, though their rows tell of them. */
const UNFOLLOWED: readonly BuiltinName[] = ["bzero", "stpncpy", "strncat"];

/** What is known of a function's strings: `stringLengths (fn).length (pointer, call).max`. */
export const stringLengths: (fn: Func) => StringLengths = defineAnalysis(
  "program",
  (fn) => new StringLengths(fn, new Map()),
);

/** The result of `stringLengths`. It answers on demand, so the function must stay as it is. */
export class StringLengths {
  /** The sizes of objects that its bounds come from. */
  readonly sizes: ObjectSizes;
  readonly #fn: Func;
  readonly #constants: ReadonlyMap<SsaName, bigint>;
  readonly #pieces = new Map<number, readonly Piece[]>();
  #memory: { readonly ssa: MemorySsa; readonly alias: Aliasing } | undefined;
  #depth = 0;

  constructor(fn: Func, known: ReadonlyMap<SsaName, bigint>) {
    this.#fn = fn;
    this.#constants = known;
    this.sizes = new ObjectSizes(fn);
  }

  /**
   * A copy that takes some names for constants, such as the results of `strlen` that a pass is
   * going to fold. The caller may go on adding to the map.
   */
  assuming(known: ReadonlyMap<SsaName, bigint>): StringLengths {
    return new StringLengths(this.#fn, known);
  }

  /** As it is just before a statement. */
  length(pointer: Value, at: Statement): Length {
    const definition = this.#fn.definition(pointer);
    const isChoice =
      definition?.kind === "phi" &&
      definition.operands.length <= 16 &&
      definition.operands.every(isInvariant);
    const all = (isChoice ? definition.operands : [pointer]).map((each) => this.contents(each, at));
    const counts = all.map(({ text }) => text.length);
    const min = BigInt(Math.min(...counts));
    if (all.every(({ isWhole }) => isWhole)) {
      const max = BigInt(Math.max(...counts));
      return { min, max, memberMax: max, isTerminated: true };
    }
    const longest = (bound: SizeBoundary): bigint | undefined => {
      const room = this.sizes.room(pointer, at, bound)?.bytes.max;
      return room !== undefined && room > min ? room - 1n : undefined;
    };
    return { min, max: longest("object"), memberMax: longest("array"), isTerminated: false };
  }

  /** As it is just before a statement. */
  contents(pointer: Value, at: Statement): Contents {
    const start = this.position(pointer);
    if (!start) return NOTHING;
    const constant = this.constantAt(start);
    if (constant) return constant;

    const { ssa, alias } = this.#analyses();
    const reference = alias.referenceAt(pointer);
    const budget = { steps: LONGEST_WALK };
    const pieces: Piece[] = [];
    let text = "";
    let state = ssa.before(at);
    while (state && state.kind !== "entry" && budget.steps-- > 0) {
      if (state.kind === "phi") {
        if (!ssa.isFixedAbove(reference, state)) break;
        state = ssa.skipPhi(state, (write) => alias.mayWrite(write.statement, reference), budget);
        continue;
      }
      const { statement } = state;
      state = state.previous;
      if (!alias.mayWrite(statement, reference)) continue;
      const written = this.#written(statement);
      if (!written[0] || !sameOperand(written[0].base, start.base)) break;
      // Later writes come first, so what has been read stays true.
      pieces.push(...written);
      while (text.length < LONGEST_STRING) {
        const next = start.offset + text.length;
        const piece = pieces.find(({ offset, size }) => offset <= next && next < offset + size);
        if (!piece) break;
        if (piece.bytes === undefined) return { text, isWhole: false };
        const character = piece.bytes[next - piece.offset] ?? "\0";
        if (character === "\0") return { text, isWhole: true };
        text += character;
      }
    }
    return { text, isWhole: false };
  }

  /** The earliest state of memory found in which a string is as it is before a statement. */
  lastChange(pointer: Value, at: Statement): MemoryState | undefined {
    const { ssa, alias } = this.#analyses();
    const state = ssa.before(at);
    return state && ssa.reachingWrite(alias, alias.referenceAt(pointer), state);
  }

  /** Nothing if the memory is not constant. This needs no analysis. */
  constantAt({ base, offset }: StringPosition): Contents | undefined {
    const { program, layout } = this.#fn;
    if (!places.isNamed(base)) return undefined;
    const size = constants.contentsOf(program, base)?.size;
    if (size === undefined) return undefined;
    if (offset < 0 || offset >= size) return NOTHING;
    let text = "";
    while (offset + text.length < size) {
      const bit = (offset + text.length) * 8;
      const byte = constants.readAt(program, base, bit, 8, cTypes(layout).char);
      if (byte?.kind !== "int" || text.length === LONGEST_STRING) return { text, isWhole: false };
      if (byte.value === 0n) return { text, isWhole: true };
      text += String.fromCharCode(Number(BigInt.asUintN(8, byte.value)));
    }
    return { text, isWhole: false, unterminated: base };
  }

  /** Follows copies and constant sums back to an object or a pointer. */
  position(pointer: Value): StringPosition | undefined {
    let offset = 0;
    for (let steps = 0; steps < 32 && Number.isSafeInteger(offset); steps++) {
      if (pointer.kind === "address") {
        const extent = places.extentOf(pointer.place);
        if (extent.offset === undefined || extent.offset % 8 !== 0) return undefined;
        offset += extent.offset / 8;
        if (places.isNamed(extent.base)) return { base: extent.base, offset };
        pointer = extent.base;
      }
      if (pointer.kind !== "ssa") return undefined;
      const step = this.#derivation(pointer);
      if (!step) return { base: pointer, offset };
      pointer = step.from;
      offset += step.bytes;
    }
    return undefined;
  }

  #derivation(pointer: SsaName): { from: Value; bytes: number } | undefined {
    const definition = this.#fn.definition(pointer);
    const [from, added] = definition?.operands ?? [];
    if (!definition || !from || !isValue(from) || from.type.kind !== "pointer") return undefined;
    if (definition.kind === "call")
      return builtins.of(definition, this.#fn.program)?.returnsArgument
        ? { from, bytes: 0 }
        : undefined;
    if (definition.kind !== "assign") return undefined;
    if (from.kind === "address" && places.extentOf(from.place).offset === undefined)
      return undefined;
    if (definition.op === "copy" || definition.op === "convert") return { from, bytes: 0 };
    const bytes = definition.op === "pointer_plus" ? this.#constant(added) : undefined;
    return bytes === undefined ? undefined : { from, bytes };
  }

  /** A count of bytes, taken as signed, that is small enough to compute with. */
  #constant(operand: Operand | undefined): number | undefined {
    let value = operand?.kind === "int" ? operand.value : undefined;
    if (operand?.kind === "ssa") value = this.#constants.get(operand);
    if (value === undefined) return undefined;
    const signed = Number(BigInt.asIntN(this.#fn.layout.pointerBits, value));
    return Math.abs(signed) < 2 ** 31 ? signed : undefined;
  }

  #analyses(): { readonly ssa: MemorySsa; readonly alias: Aliasing } {
    return (this.#memory ??= { ssa: memorySsa(this.#fn), alias: aliasing(this.#fn) });
  }

  /** All that a statement writes, in one object, the pieces that count first. Or else none. */
  #written(statement: Statement): readonly Piece[] {
    let pieces = this.#pieces.get(statement.id);
    if (pieces || this.#depth >= DEEPEST_COPY) return pieces ?? [];
    this.#depth++;
    if (statement.kind === "store") pieces = this.#stored(statement);
    else pieces = statement.kind === "call" ? this.#writtenByCall(statement) : [];
    this.#depth--;
    this.#pieces.set(statement.id, pieces);
    return pieces;
  }

  #stored(store: Store): Piece[] {
    const { lhs, operands } = store;
    const [value] = operands;
    const { layout } = this.#fn;
    const { bits } = places.extentOf(lhs);
    const start = this.position(places.addressOf(lhs, layout));
    if (!start || bits === undefined || bits !== lhs.type.size * 8 || places.isVolatile(lhs))
      return [];
    const size = bits / 8;
    if (value.kind === "zero" && value.type.kind === "array" && value.type.element.size === 1)
      return [{ ...start, size, bytes: "" }];
    if (value.kind === "int" && value.type.bits === bits && (size === 1 || !layout.bigEndian)) {
      const byte = (i: number): number => Number(BigInt.asUintN(8, value.value >> BigInt(8 * i)));
      const bytes = Array.from({ length: size }, (_, i) => String.fromCharCode(byte(i))).join("");
      return [{ ...start, size, bytes }];
    }
    const isCopy = isPlace(value) && !places.isVolatile(value);
    return copied(
      start,
      size,
      isCopy ? this.contents(places.addressOf(value, layout), store) : NOTHING,
    );
  }

  #writtenByCall(call: Call): Piece[] {
    const { builtin, operands = [] } = libraryCall(this.#fn, call) ?? {};
    if (!builtin?.stores || UNFOLLOWED.includes(builtin.name)) return [];
    const { stores } = builtin;
    const [target, source, count] = operands as [Value, Value, Value?];
    const start = this.position(target);
    const size = this.#constant(count);
    if (!start || (call.lhs && call.lhs.kind !== "ssa")) return [];
    if (count) {
      if (size === undefined || size < 0) return [];
      if (stores === "copy") return copied(start, size, this.contents(source, call));
      const byte = source.kind === "int" ? Number(BigInt.asUintN(8, source.value)) : undefined;
      if (byte === 0) return [{ ...start, size, bytes: "" }];
      const text = byte ? String.fromCharCode(byte).repeat(Math.min(size, LONGEST_STRING)) : "";
      return copied(start, size, { text, isWhole: false });
    }
    const added = this.contents(source, call);
    const old = stores === "append" ? this.contents(target, call) : { text: "", isWhole: true };
    if (!old.isWhole || !added.isWhole) return [];
    const bytes = old.text + added.text;
    return [{ ...start, size: bytes.length + 1, bytes }];
  }
}

function copied(start: StringPosition, size: number, { text, isWhole }: Contents): Piece[] {
  return [
    { ...start, size: Math.min(size, text.length + Number(isWhole)), bytes: text },
    { ...start, size, bytes: undefined },
  ];
}
