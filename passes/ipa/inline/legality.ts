/** When a call cannot be inlined at all. */
import {
  builtins,
  calleeName,
  callEffects,
  hasAttribute,
  isValue,
  mayStop,
  sameType,
} from "../../../ir/index.ts";
import type {
  Call,
  Edge,
  Func,
  FunctionDefinition,
  Operand,
  Semantics,
  Type,
} from "../../../ir/index.ts";

export function whyNotInlinable(
  fn: Func,
  call: Call,
  callee: FunctionDefinition,
): string | undefined {
  if (hasAttribute(callee, "noinline") || hasAttribute(callee, "noipa"))
    return "function not inlinable";
  if (hasAttribute(callee, "weak")) return "function body can be overwritten at link time";
  const flags = Object.keys(callee.semantics) as (keyof Semantics)[];
  // Such a function may have no other definition, so its caller's flags give way instead.
  const must = hasAttribute(callee, "always_inline");
  if (!must && flags.some((flag) => callee.semantics[flag] !== fn.semantics[flag]))
    return "optimization options mismatch";
  if (overflowsOtherwise(fn, callee))
    return "overflow wraps in one function and traps in the other";
  if (!must && !hasInstructionsOf(fn.header, callee)) return "target specific option mismatch";
  const { parameters, type } = callee;
  const fits =
    (type.variadic || call.operands.length === parameters.length) &&
    !call.forwardsVarargs &&
    parameters.every(
      (parameter, i) => call.operands[i] && canPass(call.operands[i], parameter.type),
    ) &&
    (!call.lhs || sameType(call.lhs.type, type.result));
  if (!fits) return "mismatched arguments";
  const block = fn.blockOf(call);
  const hinders = ({ kind }: Edge): boolean => kind === "eh" || (kind === "abnormal" && !must);
  if (block.last?.id === call.id && block.successors.some(hinders))
    return "the call can leave by an abnormal edge";
  return objectionToBody(fn, callee);
}

/** Whether a body has arithmetic that would change between `-fwrapv` and `-ftrapv` in the caller. */
function overflowsOtherwise(
  { program, semantics: ours }: Func,
  callee: FunctionDefinition,
): boolean {
  const theirs = callee.semantics;
  const clash = (ours.trapv && theirs.wrapv) || (ours.wrapv && theirs.trapv);
  // These must be inlined: one may have no other definition, and one may use `__builtin_va_arg_pack`.
  if (!clash || callee.linkage === "inline-only" || callee.type.variadic) return false;
  const trapping = { program, semantics: ours.trapv ? ours : theirs };
  return callee.blocks.some(({ statements }) =>
    statements.some((each) => each.kind === "assign" && mayStop(trapping, each)),
  );
}

/** Whether `target` attributes give the caller all that the callee may use, such as `"avx2"`. */
function hasInstructionsOf(caller: Func["header"], callee: FunctionDefinition): boolean {
  const optionsOf = ({ attributes }: Func["header"]): string[] =>
    attributes
      .filter(({ name }) => name === "target")
      .flatMap((each) => each.arguments.flatMap((text) => String(text).split(",")));
  const [ours, theirs] = [optionsOf(caller), optionsOf(callee)];
  const forbids = (option: string): boolean => /^(no-|general-regs-only$)/.test(option);
  return (
    theirs.every((option) => forbids(option) || ours.includes(option)) &&
    ours.every((option) => !forbids(option) || theirs.includes(option))
  );
}

/** GCC passes a `char` or `short` argument as an `int`. */
function canPass(argument: Operand, type: Type): boolean {
  if (sameType(argument.type, type)) return true;
  return (
    isValue(argument) &&
    argument.type.kind === "integer" &&
    type.kind === "integer" &&
    type.bits <= argument.type.bits
  );
}

/** What a body shows by itself. What its calls do depends on the program, and so is not kept. */
interface Scan {
  readonly objection: string | undefined;
  /** The calls before the objection, with most that repeat a callee left out. */
  readonly calls: ReadonlyMap<string, Call>;
}

const scans = new WeakMap<FunctionDefinition, Scan>();

/** These look at the frame of the function that they stand in. */
const FRAME_BUILTINS =
  /^__builtin_(va_start|next_arg|apply_args|return|longjmp|setjmp_\w+|nonlocal_goto|unwind_init|eh_return|dwarf_cfa|init_trampoline)$/;

function objectionToBody(fn: Func, callee: FunctionDefinition): string | undefined {
  let scan = scans.get(callee);
  if (!scan) {
    const calls = new Map<string, Call>();
    scans.set(callee, (scan = { objection: scanBody(callee, calls), calls }));
  }
  for (const call of scan.calls.values()) {
    const { returnsTwice, builtin } = callEffects(fn, call);
    if (returnsTwice) return "it uses setjmp";
    // Its memory would pile up until the caller returns.
    if (builtin?.allocation?.region === "stack" && !hasAttribute(callee, "always_inline"))
      return "it uses alloca";
  }
  return scan.objection;
}

function scanBody(callee: FunctionDefinition, calls: Map<string, Call>): string | undefined {
  for (const { labels, statements, successors } of callee.blocks) {
    if (labels.some((label) => label.forced)) return "it takes the address of a label";
    if (successors.some(({ kind }) => kind === "abnormal" || kind === "eh"))
      return "it has abnormal edges";
    for (const statement of statements) {
      if (statement.kind === "opaque") return "it holds a statement that is not understood";
      if (statement.kind === "goto") return "it contains a computed goto";
      if (statement.kind !== "call") continue;
      const name = calleeName(statement) ?? "";
      const asksForFrame = /^__builtin_(return|frame)_address$/.test(name);
      if (FRAME_BUILTINS.test(name) || (asksForFrame && !hasAttribute(callee, "always_inline")))
        return `it uses ${name}`;
      // A call with the wrong types is no builtin's, so it must not hide one that is.
      calls.set(builtins.named(name)?.allocation ? `${name} ${statement.id}` : name, statement);
    }
  }
  return undefined;
}
