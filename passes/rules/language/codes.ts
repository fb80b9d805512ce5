/** What the operators, builtins and predefined operator lists are called in a rule. */
import { builtins, isOperator, operators } from "../../../ir/index.ts";
import type { OperationCode } from "../rule.ts";

/** Stands in a list for an operator that never occurs here. That turn of a `for` is left out. */
export const ABSENT: OperationCode = "null";

/** GCC's operators that the IR never holds. Rules name them in lists beside those that it does. */
const NEVER_IN_GIMPLE = /^(null|round_(div|mod)|truth_(and|or|xor|not|andif|orif)|non_lvalue)$/;

/** The code for `plus`, `PLUS_EXPR`, `BUILT_IN_SQRTF`, `CFN_BUILT_IN_SQRTF` or `IFN_SQRT`. */
export function codeNamed(name: string): OperationCode | undefined {
  if (isOperator(name)) return name;
  const call = /^(?:(?:CFN_)?(BUILT_IN)|[IC]FN)_(\w+)$/.exec(name);
  if (call) {
    const callee = call[1] ? `__builtin_${call[2]!.toLowerCase()}` : `.${call[2]}`;
    if (builtins.named(callee)) return callee;
    return /IMAX$|^BSWAP128$/.test(call[2]!) ? ABSENT : undefined;
  }
  const lower = name.toLowerCase().replace(/_expr$/, "");
  if (lower === "nop") return "convert";
  return isOperator(lower) ? lower : NEVER_IN_GIMPLE.test(lower) ? ABSENT : undefined;
}

/** How many operands a code takes, if that is fixed and known. */
export function arityOf(code: OperationCode): number | undefined {
  if (isOperator(code)) return operators[code].arity < 0 ? undefined : operators[code].arity;
  const signature = builtins.named(code)?.signature;
  return !signature || signature.variadic ? undefined : signature.parameters.length;
}

const lists = new Map(
  Object.entries({
    tcc_comparison: "lt le eq ne ge gt unordered ordered unlt unle ungt unge uneq ltgt",
    inverted_tcc_comparison: "ge gt ne eq lt le ordered unordered ge gt le lt ltgt uneq",
    inverted_tcc_comparison_with_nans:
      "unge ungt ne eq unlt unle ordered unordered ge gt le lt ltgt uneq",
    swapped_tcc_comparison: "gt ge eq ne le lt unordered ordered ungt unge unlt unle uneq ltgt",
    simple_comparison: "lt le eq ne ge gt",
    swapped_simple_comparison: "gt ge eq ne le lt",
    inverted_simple_comparison: "ge gt ne eq lt le",
    BSWAP: "__builtin_bswap16 __builtin_bswap32 __builtin_bswap64",
  }).map(([name, codes]) => [name, codes.split(" ")]),
);

/** A predefined list. `SQRT` or `POPCOUNT` is a builtin at each width, then the internal function. */
export function listNamed(name: string): readonly OperationCode[] | undefined {
  const listed = lists.get(name);
  if (listed || !/^[A-Z][A-Z\d_]*$/.test(name)) return listed;
  const family = name.replace(/_ALL$/, "");
  const base = `__builtin_${family.toLowerCase()}`;
  const suffixes = builtins.named(`${base}ll`) ? ["", "l", "ll"] : ["f", "", "l"];
  const members = suffixes.map((suffix) => base + suffix);
  if (!members.every((member) => builtins.named(member))) return undefined;
  return [...members, builtins.named(`.${family}`) ? `.${family}` : ABSENT];
}
