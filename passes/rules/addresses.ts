/** Arithmetic and comparisons on addresses that are known before the function runs. */
import {
  printable,
  evaluate,
  hasAttribute,
  int,
  isComparison,
  isOperator,
  places,
  sameOperand,
  types,
} from "../../ir/index.ts";
import type { Address, Func, NamedPlace, PointerType, Value } from "../../ir/index.ts";
import type { RuleOperation, RuleTerm } from "./term.ts";

/** So many bytes into an object. */
interface Position {
  readonly object: NamedPlace;
  readonly offset: number;
}

const OFFSET = types.integer(64, true);
const LARGEST_OFFSET = 2 ** 31 - 1;

export function foldAddresses(
  fn: Func,
  { code, type, operands }: RuleOperation,
): Value | undefined {
  const [a, b] = operands;
  const from = positionOf(a);
  if (a?.kind !== "address" || !from || !isOperator(code)) return undefined;
  if (code === "convert")
    return type.kind === "pointer" && type.bits === a.type.bits ? a : undefined;
  if (code === "pointer_plus" && b?.kind === "int" && type.kind === "pointer") {
    const offset = from.offset + Number(BigInt.asIntN(b.type.bits, b.value));
    const isData = from.object.kind !== "function" && from.object.kind !== "label";
    if (b.value === 0n) return a;
    return isData && Math.abs(offset) <= LARGEST_OFFSET
      ? at(fn, type, from.object, offset)
      : undefined;
  }
  if ((code !== "pointer_diff" && !isComparison(code)) || !types.isIntegerLike(type))
    return undefined;
  const to = positionOf(b);
  const answer = (x: number, y: number): Value | undefined =>
    evaluate(fn, code, type, [int(OFFSET, x), int(OFFSET, y)]);
  if (to && sameOperand(from.object, to.object))
    return code === "pointer_diff"
      ? int(type, from.offset - to.offset)
      : answer(from.offset, to.offset);
  if (code !== "eq" && code !== "ne") return undefined;
  const differ = to
    ? areApart(fn, from, to)
    : b?.kind === "int" && b.value === 0n && isNonNull(fn, from);
  return differ ? answer(0, 1) : undefined;
}

/** `&p->first` is `p`, and an offset from a number is a number. */
export function plainAddress({ type, place }: Address): Value | undefined {
  const { base, offset } = places.extentOf(place);
  if (offset === undefined || offset % 8 !== 0) return undefined;
  if (base.kind === "int") return int(type, base.value + BigInt(offset / 8));
  return base.kind === "ssa" && place.kind === "mem" && offset === 0 ? base : undefined;
}

function positionOf(term: RuleTerm | undefined): Position | undefined {
  if (term?.kind !== "address") return undefined;
  const { base, offset } = places.extentOf(term.place);
  if (!places.isNamed(base) || offset === undefined || offset % 8 !== 0) return undefined;
  return { object: base, offset: offset / 8 };
}

function at(fn: Func, type: PointerType, object: NamedPlace, offset: number): Address {
  const start = places.addressOf(object, fn.layout);
  if (offset === 0) return start;
  return printable({
    kind: "address",
    type,
    place: places.memory(type.target, start, offset, type),
  });
}

function isNonNull(fn: Func, { object, offset }: Position): boolean {
  if (offset < 0) return false;
  if (object.kind !== "global" && object.kind !== "function") return true;
  const symbol = fn.program.variable(object.name) ?? fn.program.function(object.name);
  if (!symbol || hasAttribute(symbol, "weak") || hasAttribute(symbol, "weakref")) return false;
  return fn.semantics.deleteNullPointerChecks;
}

/** One past the end of an object may be the start of the next, and the linker may join strings. */
function areApart(fn: Func, a: Position, b: Position): boolean {
  if (a.object.kind === "string" && b.object.kind === "string") return false;
  return [a, b].every(({ object, offset }) => {
    if (object.kind === "label") return false;
    if (object.kind === "function") {
      const definition = fn.program.definition(object.name);
      return offset === 0 && definition !== undefined && isItself(definition);
    }
    if (offset < 0 || offset >= object.type.size) return false;
    if (object.kind !== "global" || a.object.kind === "local" || b.object.kind === "local")
      return true;
    const variable = fn.program.variable(object.name);
    return variable !== undefined && variable.defined && isItself(variable);
  });
}

/** Whether a symbol cannot be another name for something else. */
function isItself(symbol: Parameters<typeof hasAttribute>[0]): boolean {
  return !["weak", "weakref", "alias", "ifunc"].some((name) => hasAttribute(symbol, name));
}
