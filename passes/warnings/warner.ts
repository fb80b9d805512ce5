/** What every check needs: whether its warning is on, the analyses, and the user's words. */
import { builtins, calleeName } from "../../ir/index.ts";
import type {
  Call,
  Func,
  Interval,
  Note,
  ObjectSizes,
  Pointee,
  SpaceLeft,
  Statement,
} from "../../ir/index.ts";
import type { PassContext, PassOptions, WarningName, WarningSettings } from "../pass.ts";
import { stringLengths, type StringLengths } from "../toolkit/index.ts";
import { DeclaredSizes } from "./declared-sizes.ts";

export class Warner {
  readonly fn: Func;
  readonly settings: WarningSettings;
  readonly strings: StringLengths;
  readonly sizes: ObjectSizes;
  readonly #context: PassContext;

  constructor(fn: Func, context: PassContext, strings: StringLengths = stringLengths(fn)) {
    this.fn = fn;
    this.settings = context.options.warnings;
    this.strings = strings;
    this.sizes = new DeclaredSizes(fn, this.settings.trustsArrayParameters);
    this.#context = context;
  }

  /** A body that is kept only for inlining is checked where it is inlined. */
  level(name: WarningName): number {
    return this.fn.header.linkage === "inline-only" ? 0 : this.settings.level(name);
  }

  warn(name: WarningName, at: Statement, message: string, notes: readonly Note[] = []): void {
    if (this.level(name) === 0) return;
    const location = at.location ?? this.fn.header.location;
    const option = this.settings.optionOf(name);
    this.#context.dump.detail`${option}: ${message}: ${at}`;
    this.#context.report({
      severity: "warning",
      option,
      function: this.fn.name,
      message,
      notes,
      ...(location && { location }),
    });
  }

  /** A note at the declaration or allocation of what a pointer points into. */
  objectNote(role: string, { pointee, member }: Pick<SpaceLeft, "pointee" | "member">): Note[] {
    const { origin, call, size } = pointee;
    const offset = member?.offset ?? pointee.offset;
    const isVague = offset.max - offset.min > 2n ** 31n || (offset.min === 0n && offset.max === 0n);
    const into = isVague ? "" : `at offset ${bracketed(offset)} into `;
    const parameter = origin.kind === "ssa" && origin.isDefault ? origin.variable : undefined;
    const name = member?.field.name ?? nameOfObject(pointee) ?? parameter?.name;
    const bytes = member ? String(member.field.type.size) : size && bracketed(size);
    const parts = [`${into}${role}`, name && `'${name}'`, bytes && `of size ${bytes}`];
    if (call && size && !member) parts.push(`allocated by '${sourceName(call)}'`);
    let location = call?.location;
    if (origin.kind === "local") location = origin.location;
    else if (origin.kind === "global") location = this.fn.program.variable(origin.name)?.location;
    else if (origin.kind === "ssa") location ??= origin.variable?.location;
    return location ? [{ message: parts.filter(Boolean).join(" "), location }] : [];
  }
}

/** A pass's gate: it is off if all of its warnings are. */
export function warnsOf(...names: WarningName[]): (options: PassOptions) => string | undefined {
  return ({ warnings }) =>
    names.some((name) => warnings.level(name) > 0)
      ? undefined
      : `no ${warnings.optionOf(names[0]!)}`;
}

export function nameOfObject({ origin }: Pick<Pointee, "origin">): string | undefined {
  if (origin.kind === "global") return origin.displayName ?? origin.name;
  return origin.kind === "local" || origin.kind === "function" ? origin.name : undefined;
}

/** The callee as the user wrote it: `memcpy` for `__builtin___memcpy_chk`. */
export function sourceName(call: Call): string {
  const name = calleeName(call) ?? "";
  const builtin = builtins.named(name);
  if (builtin?.allocation?.isArray) return "alloca";
  // Headers fortify more functions than the table has, such as `__fgets_chk`.
  return name.replace(/^__builtin_/, "").replace(/^__(\w+)_chk$/, "$1");
}

export function directCalls(fn: Func): Call[] {
  const calls: Call[] = [];
  for (const block of fn.blocks) {
    for (const each of block.statements)
      if (each.kind === "call" && calleeName(each) !== undefined) calls.push(each);
  }
  return calls;
}

/** `4`, or `[4, 8]`. */
export function bracketed({ min, max }: Interval): string {
  return min === max ? String(min) : `[${min}, ${max}]`;
}

/** `4`, or `between 4 and 8`. */
export function between({ min, max }: Interval): string {
  return min === max ? String(min) : `between ${min} and ${max}`;
}

/** `1 byte`, `between 4 and 8 bytes` or `4 or more bytes`. */
export function byteCount(min: bigint, max: bigint | undefined): string {
  if (min === max) return min === 1n ? "1 byte" : `${min} bytes`;
  if (max === undefined || max >= 2n ** 31n - 1n) return `${min} or more bytes`;
  return min === 0n ? `up to ${max} bytes` : `between ${min} and ${max} bytes`;
}
