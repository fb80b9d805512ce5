/** `-Wstringop-overread` for an array or pointer that is declared `nonstring`. */
import { hasAttribute } from "../../ir/index.ts";
import type { Call, Location, Operand, Type, Value } from "../../ir/index.ts";
import type { LibraryCall } from "../toolkit/index.ts";
import { sourceName, type Warner } from "./warner.ts";

interface Declared {
  readonly name: string;
  readonly type: Type;
  readonly location?: Location | undefined;
}

/** Gives whether a function reads one as a string, or beyond its end. */
export function checkNonstring(warner: Warner, { call, builtin, operands }: LibraryCall): boolean {
  const { signature, reads, computes } = builtin;
  const strings = signature?.parameters.flatMap((type, i) => (type === "constString" ? [i] : []));
  if (!strings?.length) return false;
  const length = reads.find(({ extent }) => extent === "bounded")?.length;
  const count = length === undefined ? undefined : operands[length];
  return checkNonstringArguments(warner, call, operands, strings, count, computes === "order");
}

/** `strings` are the arguments that the callee reads as strings, for at most `count` bytes. */
export function checkNonstringArguments(
  warner: Warner,
  call: Call,
  operands: readonly Value[],
  strings: readonly number[],
  count?: Value,
  compares: boolean = false,
): boolean {
  const declared = operands.map((each, i) =>
    strings.includes(i) ? nonstringOf(warner, each, call) : undefined,
  );
  if (!declared.some(Boolean)) return false;

  let bound = count && (warner.sizes.interval(count, call)?.min ?? 0n);
  if (compares) {
    // A comparison ends with the shorter string.
    const other = operands[declared[0] ? 1 : 0]!;
    const longest =
      declared[0] && declared[1] ? undefined : warner.strings.length(other, call).memberMax;
    if (longest !== undefined && (bound === undefined || longest < bound)) bound = longest + 1n;
  }
  const isShort = ({ type }: Declared): boolean =>
    bound === undefined || (type.kind === "array" && type.size > 0 && type.size < bound);
  const index = declared.findIndex((each) => each && isShort(each));
  if (index < 0) return false;
  const { name: variable, location } = declared[index]!;
  const fault = bound === undefined ? "" : ` is smaller than the specified bound ${bound}`;
  warner.warn(
    "stringop-overread",
    call,
    `'${sourceName(call)}' argument ${index + 1} declared attribute 'nonstring'${fault}`,
    location ? [{ message: `argument '${variable}' declared here`, location }] : [],
  );
  return true;
}

function nonstringOf(warner: Warner, pointer: Value, call: Call): Declared | undefined {
  const [pointee, other] = warner.sizes.pointees(pointer, call);
  if (!pointee || other) return undefined;
  const { origin, member } = pointee;
  if (member) return member.field.nonstring ? member.field : undefined;
  if (origin.kind !== "ssa")
    return origin.type.kind === "array" ? marked(warner, origin) : undefined;
  if (origin.variable?.nonstring) return origin.variable;
  const definition = warner.fn.definition(origin);
  return definition?.kind === "load" ? marked(warner, definition.operands[0]) : undefined;
}

function marked({ fn }: Warner, place: Operand): Declared | undefined {
  if (place.kind === "field") return place.field.nonstring ? place.field : undefined;
  if (place.kind === "local") return place.nonstring ? place : undefined;
  const variable = place.kind === "global" ? fn.program.variable(place.name) : undefined;
  return variable && hasAttribute(variable, "nonstring") ? variable : undefined;
}
