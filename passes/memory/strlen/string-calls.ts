/** `strlen`, and the copies, where the length is a constant or an earlier result. */
import {
  Builder,
  builtins,
  cTypes,
  int,
  make,
  sameOperand,
  statementDominates,
} from "../../../ir/index.ts";
import type { BuiltinName, Call, Func, MemoryState, SsaName, Value } from "../../../ir/index.ts";
import type { StringPosition, StringLengths } from "../../toolkit/index.ts";

/** An edit that waits until the analyses have answered all questions. */
export interface Rewrite {
  readonly counter: string;
  readonly apply: () => void;
}

/** The length that a string has from a call on, until something may write to it. */
interface Measured extends StringPosition {
  readonly since: Call;
  readonly length: Value;
}

/** How many strings are remembered for one state of memory. */
const MOST_REMEMBERED = 16;

export class StringCalls {
  readonly #fn: Func;
  readonly #strings: StringLengths;
  readonly #folded: Map<SsaName, bigint>;
  /** By the last write that may have changed the string. */
  readonly #measured = new Map<MemoryState | number, Measured[]>();

  /** `folded` gets the constant results of `strlen`, which `strings` is to assume. */
  constructor(fn: Func, strings: StringLengths, folded: Map<SsaName, bigint>) {
    this.#folded = folded;
    this.#fn = fn;
    this.#strings = strings;
  }

  /** Calls must come in reverse postorder. */
  plan(call: Call, name: BuiltinName): Rewrite | undefined {
    return name === "strlen" ? this.#strlen(call) : this.#copy(call, name);
  }

  #strlen(call: Call): Rewrite | undefined {
    const { lhs } = call;
    const pointer = call.operands[0] as Value;
    if (lhs?.kind !== "ssa") return undefined;
    const length = this.#length(pointer, call);
    if (!length) {
      if (!this.#fn.occursInAbnormalPhi(lhs))
        this.#remember(this.#lastChange(pointer, call), pointer, call, lhs);
      return undefined;
    }
    if (length.kind === "int") this.#folded.set(lhs, length.value);
    return {
      counter: "Lengths folded",
      apply: () => void this.#fn.replace(call, make.copy(lhs, length)),
    };
  }

  #copy(call: Call, name: BuiltinName): Rewrite | undefined {
    const fn = this.#fn;
    const [target, source] = call.operands as [Value, Value];
    const length = this.#length(source, call);
    const start = name === "strcat" ? this.#length(target, call) : undefined;
    if (name === "strcat" ? !start : !length) return undefined;
    if (length && !start) this.#remember(call.id, target, call, length);

    const apply = (): void => {
      const { size } = cTypes(fn.layout);
      const builder = new Builder(fn, { before: call });
      const after = (bytes: Value): Value => builder.compute("pointer_plus", target, bytes);
      const to = start ? after(start) : target;
      const callee = builtins.callee(length ? "__builtin_memcpy" : "__builtin_strcpy", fn.layout);
      const operands = [to, source];
      if (length?.kind === "int") operands.push(int(size, length.value + 1n));
      else if (length) operands.push(builder.compute("plus", length, int(size, 1)));
      builder.add(make.call(undefined, callee, ...operands));
      if (call.lhs?.kind !== "ssa") fn.remove(call);
      else fn.replace(call, make.copy(call.lhs, name === "stpcpy" ? after(length!) : target));
    };
    return { counter: "Copies given a length", apply };
  }

  #length(pointer: Value, at: Call): Value | undefined {
    const { text, isWhole } = this.#strings.contents(pointer, at);
    if (isWhole) return int(cTypes(this.#fn.layout).size, text.length);
    const position = this.#strings.position(pointer);
    const change = position && this.#lastChange(pointer, at);
    if (!position || change === undefined) return undefined;
    return this.#measured
      .get(change)
      ?.find(
        ({ base, offset, since }) =>
          offset === position.offset &&
          sameOperand(base, position.base) &&
          statementDominates(this.#fn, since, at),
      )?.length;
  }

  /** A write is known by its statement's id. */
  #lastChange(pointer: Value, at: Call): MemoryState | number | undefined {
    const state = this.#strings.lastChange(pointer, at);
    return state?.kind === "write" ? state.statement.id : state;
  }

  #remember(
    change: MemoryState | number | undefined,
    pointer: Value,
    since: Call,
    length: Value,
  ): void {
    const position = this.#strings.position(pointer);
    if (change === undefined || !position) return;
    const earlier = this.#measured.get(change)?.slice(1 - MOST_REMEMBERED) ?? [];
    this.#measured.set(change, [...earlier, { ...position, since, length }]);
  }
}
