/** Each integer and pointer of a function as a sum of the values that it was computed from. */
import { printable } from "../core/printable.ts";
import type { Func } from "../function/func.ts";
import { componentOffset, isComponent } from "../core/places.ts";
import { overflowUndefined } from "../semantics/integer.ts";
import type { Assign, Phi } from "../core/statements.ts";
import { isIntegerLike, type IntegerLike } from "../core/types.ts";
import { int, type Address, type Local, type Value } from "../core/values.ts";
import {
  addSums,
  atomSum,
  constantOf,
  constantSum,
  intervalOfSum,
  intervalOfType,
  isWithin,
  offsetSum,
  reduceSum,
  sameSum,
  scaleSum,
  type Atom,
  type SumBounds,
  type LinearSum,
} from "./linear.ts";
import { blockOrder } from "./order.ts";

export interface Form {
  readonly sum: LinearSum;
  /** The value equals the sum. Otherwise it is the sum wrapped into the value's type. */
  readonly exact: boolean;
}

const LINEAR = new Set(
  "copy convert negate bit_not plus minus pointer_diff pointer_plus mult lshift".split(" "),
);
const MOST_TERMS = 6;
const LARGEST_FACTOR = 1n << 130n;

/** A form holds wherever its name can be read, since no atom changes between there and here. */
export class LinearForms {
  readonly #fn: Func;
  readonly #forms = new Map<Value, Form>();
  readonly #intervals = new Map<Atom, SumBounds>();
  readonly #objects = new Map<Local | string, Address>();

  constructor(fn: Func) {
    this.#fn = fn;
    const order = blockOrder(fn);
    for (const block of order.reversePostorder) {
      const merges = !block.predecessors.some((edge) => order.isBackEdge(edge) || edge.isAbnormal);
      if (merges) for (const phi of block.phis) this.#note(phi);
      for (const statement of block.statements) {
        if (statement.kind === "assign") this.#note(statement);
      }
    }
  }

  /** Nothing for a value that is no integer or pointer, or an address that we cannot follow. */
  of(value: Value): Form | undefined {
    if (value.kind === "int") return { sum: constantSum(value.value), exact: true };
    if (value.kind === "address") return this.#ofAddress(value);
    if (value.kind !== "ssa" || !isIntegerLike(value.type)) return undefined;
    return this.#forms.get(value) ?? { sum: atomSum(value), exact: true };
  }

  /** A sum that equals the value, if need be the value alone. */
  exactly(value: Value): LinearSum | undefined {
    const form = this.of(value);
    if (!form || form.exact) return form?.sum;
    return value.kind === "ssa" ? atomSum(value) : undefined;
  }

  readonly intervalOfAtom = (atom: Atom): SumBounds =>
    this.#intervals.get(atom) ?? intervalOfType(atom.type as IntegerLike);

  /** Records what an atom is known to lie in, wherever it can be read. */
  confine(atom: Atom, interval: SumBounds): void {
    this.#intervals.set(atom, interval);
  }

  /** The form of `sum` wrapped into `type`, which is exact if it cannot leave the type. */
  wrapped(sum: LinearSum, type: IntegerLike, nonNegative?: readonly LinearSum[]): Form {
    const reduced = reduceSum(sum, type.bits);
    if (reduced.terms.size === 0) {
      return { sum: constantSum(int(type, sum.constant).value), exact: true };
    }
    const interval = intervalOfSum(reduced, this.intervalOfAtom, nonNegative);
    return { sum: reduced, exact: isWithin(interval, intervalOfType(type)) };
  }

  #note(statement: Assign | Phi): void {
    const { lhs } = statement;
    if (!isIntegerLike(lhs.type)) return;
    const form = statement.kind === "phi" ? this.#ofPhi(statement) : this.#ofAssign(statement);
    if (form && isSmall(form.sum)) this.#forms.set(lhs, form);
    else if (statement.kind === "assign") {
      const interval = intervalOfResult(statement, lhs.type);
      if (interval) this.confine(lhs, interval);
    }
  }

  #ofPhi({ operands }: Phi): Form | undefined {
    const first = operands[0] && this.of(operands[0]);
    if (!first) return undefined;
    let { exact } = first;
    for (const operand of operands.slice(1)) {
      const form = this.of(operand);
      if (!form || !sameSum(form.sum, first.sum)) return undefined;
      exact &&= form.exact;
    }
    return { sum: first.sum, exact };
  }

  #ofAssign({ op, lhs, operands }: Assign): Form | undefined {
    const type = lhs.type as IntegerLike;
    if (!LINEAR.has(op)) return undefined;
    const left = operands[0]!;
    const right = operands[1];
    const a = this.of(left);
    if (!a) return undefined;
    const b = right && this.of(right);
    const arithmetic = (sum: LinearSum, exact: boolean = a.exact && (b?.exact ?? true)): Form =>
      exact && sum.terms.size > 0 && overflowUndefined(type, this.#fn.semantics)
        ? { sum, exact }
        : this.wrapped(sum, type);
    switch (op) {
      case "copy":
        return a;
      case "convert": {
        const from = left.type as IntegerLike;
        const sum = from.bits < type.bits ? this.exactly(left) : a.sum;
        const keepsValue = isWithin(intervalOfType(from), intervalOfType(type));
        if (!sum) return undefined;
        if (keepsValue) return { sum, exact: a.exact || from.bits < type.bits };
        return this.wrapped(sum, type);
      }
      case "negate":
        return arithmetic(scaleSum(a.sum, -1n));
      case "bit_not":
        return this.wrapped(offsetSum(scaleSum(a.sum, -1n), -1n), type);
      case "plus":
      case "minus": {
        if (!b) return undefined;
        return arithmetic(addSums(a.sum, b.sum, op === "plus" ? 1n : -1n));
      }
      case "pointer_diff":
        return b && this.wrapped(addSums(a.sum, b.sum, -1n), type);
      case "pointer_plus": {
        if (!b) return undefined;
        const offset = reduceSum(b.sum, type.bits);
        const half = 1n << BigInt(type.bits - 1);
        const interval = intervalOfSum(offset, this.intervalOfAtom);
        const fits = isWithin(interval, { low: -half, high: half - 1n });
        return arithmetic(addSums(a.sum, offset), a.exact && fits);
      }
      case "mult": {
        if (!b) return undefined;
        const [x, y] = [constantOf(a.sum), constantOf(b.sum)];
        if (y !== undefined) return arithmetic(scaleSum(a.sum, y));
        return x === undefined ? undefined : arithmetic(scaleSum(b.sum, x));
      }
      case "lshift":
        if (right?.kind !== "int" || right.value < 0n || right.value >= type.bits) return undefined;
        return this.wrapped(scaleSum(a.sum, 1n << right.value), type);
      default:
        return undefined;
    }
  }

  #ofAddress({ place, type }: Address): Form | undefined {
    let offset = constantSum(0n);
    for (; isComponent(place); place = place.base) {
      const bits = componentOffset(place);
      if (bits !== undefined && bits % 8 === 0) offset = offsetSum(offset, BigInt(bits / 8));
      else if (place.kind === "index" && !place.stride && place.type.size > 0) {
        const index = this.exactly(place.index);
        if (!index) return undefined;
        offset = addSums(offset, index, BigInt(place.type.size));
      } else return undefined;
    }
    if (place.kind === "mem") {
      const pointer = this.of(place.pointer);
      if (!pointer) return undefined;
      const sum = addSums(offsetSum(pointer.sum, BigInt(place.offset)), offset);
      const exact = pointer.exact && offset.terms.size === 0 && sum.terms.size > 0;
      return exact && !this.#fn.semantics.wrapvPointer ? { sum, exact } : this.wrapped(sum, type);
    }
    if (place.kind !== "local" && place.kind !== "global") return undefined;
    const key = place.kind === "local" ? place : place.name;
    let object = this.#objects.get(key);
    if (!object) this.#objects.set(key, (object = printable({ kind: "address", type, place })));
    const inside = { low: 0n, high: BigInt(place.type.size) };
    const exact = isWithin(intervalOfSum(offset, this.intervalOfAtom), inside);
    return { sum: addSums(atomSum(object), offset), exact };
  }
}

function isSmall({ constant, terms }: LinearSum): boolean {
  const small = (number: bigint): boolean => -LARGEST_FACTOR < number && number < LARGEST_FACTOR;
  if (terms.size > MOST_TERMS || !small(constant)) return false;
  for (const factor of terms.values()) if (!small(factor)) return false;
  return true;
}

/** What a mask, remainder or the like leaves of any operand. */
function intervalOfResult({ op, operands }: Assign, type: IntegerLike): SumBounds | undefined {
  const right = operands[1];
  if (right?.kind !== "int") return undefined;
  const { value } = right;
  const { low, high } = intervalOfType(type);
  if (op === "min") return { low, high: value };
  if (op === "max") return { low: value, high };
  if (value <= 0n) return undefined;
  if (op === "bit_and") return { low: 0n, high: value };
  if (op === "trunc_mod") return { low: type.signed ? 1n - value : 0n, high: value - 1n };
  if (op === "trunc_div" || op === "exact_div") return { low: low / value, high: high / value };
  if (op === "rshift" && value < type.bits) return { low: low >> value, high: high >> value };
  return undefined;
}
