/** `-Wformat-overflow`, `-Wformat-truncation`, and `-Wrestrict` for `sprintf` and `snprintf`. */
import { builtins, sameOperand } from "../../ir/index.ts";
import type { Builtin, Call, Operand, Pointee, Value } from "../../ir/index.ts";
import {
  libraryCall,
  measureFormat,
  totalOf,
  type BuiltinCall,
  type Directive,
} from "../toolkit/index.ts";
import { byteCount, nameOfObject, sourceName, type Warner } from "./warner.ts";

/** Whether it is `sprintf` or of its kin, fortified or not. */
export function formatsIntoMemory(builtin: Builtin): boolean {
  const { format, writes } = builtin.fortifies?.plain ?? builtin;
  return format !== undefined && writes.length > 0;
}

/** The callee must be one that `formatsIntoMemory`. */
export function checkFormat(warner: Warner, { call, builtin }: BuiltinCall): void {
  const warnings = ["format-overflow", "format-truncation", "restrict"] as const;
  if (warnings.every((each) => warner.level(each) === 0)) return;
  const { builtin: plain, limit } = libraryCall(warner.fn, call)!;
  const directives = measureFormat(call, builtin.format!, warner.strings);
  const isBounded = plain.writes[0]!.extent === "bounded";
  if (directives) checkDirectives(warner, call, isBounded, directives, limit);
}

/** `limit` is the size of the destination as a `_chk` function is told it. */
function checkDirectives(
  warner: Warner,
  call: Call,
  isBounded: boolean,
  directives: readonly Directive[],
  limit?: bigint,
): void {
  if (warner.level("restrict") > 0) checkOverlap(warner, call, directives);
  const option = isBounded ? "format-truncation" : "format-overflow";
  const level = warner.level(option);
  if (level === 0) return;
  const [target, bound] = call.operands as [Value, Value];
  if (isNull(target) && (!isBounded || (warner.sizes.interval(bound, call)?.min ?? 0n) > 0n))
    return warner.warn(option, call, "null destination pointer");
  const absent = directives.find(({ stringArgument = -1 }) =>
    isNull(call.operands[stringArgument]),
  );
  if (absent) return warner.warn(option, call, `'${absent.text}' directive argument is null`);

  const room = warner.sizes.room(target, call, "array");
  const size = isBounded ? warner.sizes.interval(bound, call)?.max : (room?.bytes.max ?? limit);
  // A bound of zero asks for the length alone.
  if (size === undefined || (isBounded && size === 0n)) return;

  // Who uses the result is taken to handle truncation.
  const isChecked = isBounded && call.lhs?.kind === "ssa" && warner.fn.useCount(call.lhs) > 0;
  const assumed = level > 1 ? "worst" : isChecked ? "min" : "likely";
  const total = totalOf(directives);
  if (total[assumed] < size) return;

  const name = `'${sourceName(call)}'`;
  let message = isBounded
    ? `${name} output ${total.min < size ? "may be " : ""}truncated before the last format character`
    : `${name} ${total.min < size ? "may write" : "writing"} a terminating nul past the end of the destination`;
  let [used, surelyUsed] = [0n, 0n];
  for (const directive of directives) {
    if (used + directive[assumed] > size) {
      const isSure = surelyUsed + directive.min > size;
      const cut = isBounded ? `output ${isSure ? "" : "may be "}truncated ` : "";
      const bytes = byteCount(directive.min, mostOf(directive));
      const left = `${used > surelyUsed ? `between ${size - used} and ` : ""}${size - surelyUsed}`;
      message = `'${escaped(directive.text)}' directive ${cut}writing ${bytes} into a region of size ${left}`;
      break;
    }
    used += directive[assumed];
    surelyUsed += directive.min;
  }
  const most = mostOf(total);
  const output = byteCount(total.min + 1n, most === undefined ? undefined : most + 1n);
  const summary = `${name} output ${output} into a destination of size ${size}`;
  warner.warn(option, call, message, [
    { message: summary, ...(call.location && { location: call.location }) },
    ...(room && !isBounded ? warner.objectNote("destination object", room) : []),
  ]);
}

function isNull(operand: Operand | undefined): boolean {
  return operand?.kind === "int" && operand.value === 0n;
}

function mostOf({ min, max, likely }: Omit<Directive, "text">): bigint | undefined {
  return max ?? (likely > min ? likely : undefined);
}

function escaped(text: string): string {
  const shown = text.length > 32 ? `${text.slice(0, 29)}...` : text;
  return JSON.stringify(shown).slice(1, -1);
}

function checkOverlap(warner: Warner, call: Call, directives: readonly Directive[]): void {
  const only = (index: number): Pointee | undefined => {
    const [pointee, other] = warner.sizes.pointees(call.operands[index] as Value, call);
    return other || pointee?.offset.min !== pointee?.offset.max ? undefined : pointee;
  };
  const target = only(0);
  if (!target) return;
  const written = totalOf(directives).max;
  for (const { stringArgument: index, max: read } of directives) {
    const source = index === undefined ? undefined : only(index);
    if (!source || !sameOperand(source.origin, target.origin) || read === 0n) continue;
    const distance = source.offset.min - target.offset.min;
    if (distance !== 0n) {
      if (!inSameArray(source, target)) continue;
      const reach = distance > 0n ? written : read;
      if (reach !== undefined && reach < (distance > 0n ? distance : -distance)) continue;
    }
    const name = target.member?.field.name ?? nameOfObject(target);
    const object = name === undefined ? "the destination" : `destination object '${name}'`;
    const verb = distance === 0n ? "overlaps" : "may overlap";
    const notes = warner.objectNote("destination object", {
      pointee: target,
      member: target.member,
    });
    // The user did not write the two arguments that a `_chk` form has before its format.
    const position = index! + 1 - (builtins.of(call, warner.fn.program)?.fortifies?.added ?? 0);
    const message = `'${sourceName(call)}' argument ${position} ${verb} ${object}`;
    return warner.warn("restrict", call, message, notes);
  }
}

/** Of two pointers into one object. */
function inSameArray(a: Pointee, b: Pointee): boolean {
  // A sum such as `p->text + 1` no longer names its member, so one member must do for both.
  const holds = ({ member, offset }: Pointee, other: Pointee): boolean => {
    if (member?.field.type.kind !== "array") return false;
    const into = other.offset.min - offset.min + member.offset.min;
    return into >= 0n && into < member.field.type.size;
  };
  if (a.member ?? b.member) return holds(a, b) || holds(b, a);
  const { type } = a.origin;
  return type.kind === "array" && type.element.size === 1;
}
