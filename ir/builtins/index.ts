/** What the compiler knows about C's library, GCC's builtins and its internal functions. */
import { printable } from "../core/printable.ts";
import { cTypes, integerOfWidth, type DataLayout } from "../core/layout.ts";
import type { FunctionDeclaration } from "../core/program.ts";
import { hasAttribute } from "../core/program.ts";
import { calleeName, type Call, type Draft } from "../core/statements.ts";
import type { Symbols } from "../core/symbols.ts";
import {
  functionType,
  pointerTo,
  qualified,
  sameType,
  voidType,
  type FunctionType,
  type Type,
} from "../core/types.ts";
import type { Address } from "../core/values.ts";

export interface Builtin {
  /** Without `__builtin_`. An internal function keeps its dot. */
  readonly name: string;
  /**
   * "const" touches no memory; "pure" only reads through its pointer arguments; "arguments" also
   * writes through them; "library" also changes state that the program cannot point at, such as
   * a stream or the heap; "any" may do what an unknown function does.
   */
  readonly effects: "const" | "pure" | "arguments" | "library" | "any";
  /** Its prototype, in the letters of `letters` below. Absent if it is generic. */
  readonly prototype: string | undefined;
  /** The result is the first argument. */
  readonly returnsArgument: boolean;
  /** The result is fresh memory. */
  readonly allocates: boolean;
  /** It may set `errno`, unless `-fno-math-errno`. */
  readonly setsErrno: boolean;
  readonly noreturn: boolean;
  readonly returnsTwice: boolean;
}

/**
 * Each row is a prototype, properties, and the functions that have them. In a prototype, the
 * result comes before the colon. `r` and `s` are pointers that are only read through.
 */
const letters = (layout: DataLayout): Record<string, Type> => {
  const c = cTypes(layout);
  const toConstant = (type: Type): Type => pointerTo(qualified(type, { const: true }), layout);
  return {
    v: voidType,
    i: c.int,
    u: c.unsigned,
    l: c.long,
    L: c.unsignedLong,
    q: c.longLong,
    Q: c.unsignedLongLong,
    h: c.unsignedShort,
    W: integerOfWidth(64, false, layout),
    z: c.size,
    f: c.float,
    d: c.double,
    e: c.longDouble,
    p: c.voidPointer,
    r: toConstant(voidType),
    c: pointerTo(c.char, layout),
    s: toConstant(c.char),
  };
};

const bitCounts = "clz ctz popcount parity";
const rows: [prototype: string | undefined, properties: string, names: string][] = [
  ["p:prz", "arguments returnsArgument", "memcpy memmove"],
  ["p:prz", "arguments", "mempcpy"],
  ["p:piz", "arguments returnsArgument", "memset"],
  ["v:pz", "arguments", "bzero"],
  ["c:cs", "arguments returnsArgument", "strcpy strcat"],
  ["c:csz", "arguments returnsArgument", "strncpy strncat"],
  ["c:cs", "arguments", "stpcpy"],
  ["c:csz", "arguments", "stpncpy"],
  ["i:rrz", "pure", "memcmp memcmp_eq bcmp"],
  ["p:riz", "pure", "memchr"],
  ["z:s", "pure", "strlen"],
  ["z:sz", "pure", "strnlen"],
  ["z:ss", "pure", "strspn strcspn"],
  ["i:ss", "pure", "strcmp strcasecmp"],
  ["i:ssz", "pure", "strncmp strncasecmp strcmp_eq strncmp_eq"],
  ["c:si", "pure", "strchr strrchr index rindex"],
  ["c:ss", "pure", "strstr strpbrk"],
  ["p:z", "library allocates", "malloc alloca"],
  ["p:zz", "library allocates", "calloc aligned_alloc alloca_with_align"],
  ["p:zzz", "library allocates", "alloca_with_align_and_max"],
  ["c:s", "library allocates", "strdup"],
  ["c:sz", "library allocates", "strndup"],
  ["p:pz", "library", "realloc"],
  ["v:p", "library", "free stack_restore"],
  ["p:", "library", "stack_save"],
  ["i:s", "library", "puts"],
  ["i:i", "library", "putchar"],
  ["i:s.", "any", "printf"],
  ["i:cs.", "any", "sprintf"],
  ["i:czs.", "any", "snprintf"],
  ["i:csp", "any", "vsprintf"],
  ["i:czsp", "any", "vsnprintf"],
  // These abort on an overrun, so no pass may take one for a plain store.
  ["p:przz", "any returnsArgument", "__memcpy_chk __memmove_chk"],
  ["p:przz", "any", "__mempcpy_chk"],
  ["p:pizz", "any returnsArgument", "__memset_chk"],
  ["c:csz", "any returnsArgument", "__strcpy_chk __strcat_chk"],
  ["c:cszz", "any returnsArgument", "__strncpy_chk __strncat_chk"],
  ["c:csz", "any", "__stpcpy_chk"],
  ["c:cszz", "any", "__stpncpy_chk"],
  ["i:cizs.", "any", "__sprintf_chk"],
  ["i:czizs.", "any", "__snprintf_chk"],
  ["i:cizsp", "any", "__vsprintf_chk"],
  ["i:czizsp", "any", "__vsnprintf_chk"],
  ["v:", "library noreturn", "abort trap"],
  ["v:", "const noreturn", "unreachable"],
  ["v:i", "any noreturn", "exit _exit _Exit"],
  [undefined, "any noreturn", "longjmp _longjmp siglongjmp __assert_fail"],
  [undefined, "any returnsTwice", "setjmp _setjmp sigsetjmp __sigsetjmp vfork getcontext"],
  [undefined, "any", "va_start va_end va_copy setjmp_setup setjmp_receiver .VA_ARG"],
  [undefined, "any", ".ABNORMAL_DISPATCHER"],
  [undefined, "library", "prefetch .ASSUME"],
  ["l:ll", "const returnsArgument", "expect"],
  ["l:lld", "const returnsArgument", "expect_with_probability"],
  ["p:rz.", "const returnsArgument", "assume_aligned"],
  ["z:ri", "const", "object_size dynamic_object_size"],
  ["i:i", "const", "abs ffs clrsb"],
  ["l:l", "const", "labs"],
  ["q:q", "const", "llabs"],
  ["i:l", "const", "ffsl clrsbl"],
  ["i:q", "const", "ffsll clrsbll"],
  ["i:u", "const", bitCounts],
  ["i:L", "const", bitCounts.replace(/\w+/g, "$&l")],
  ["i:Q", "const", bitCounts.replace(/\w+/g, "$&ll")],
  ["h:h", "const", "bswap16"],
  ["u:u", "const", "bswap32"],
  ["W:W", "const", "bswap64"],
  [undefined, "const", "constant_p isnan isinf isinf_sign isfinite isnormal signbit"],
  [undefined, "const", ".ADD_OVERFLOW .SUB_OVERFLOW .MUL_OVERFLOW .DIVMOD .BUILTIN_EXPECT"],
  [undefined, "const", ".POPCOUNT .CLZ .CTZ .FFS .PARITY .CLRSB .FMA .FMS .FNMA .FNMS"],
  [undefined, "const", ".SQRT .COPYSIGN .XORSIGN .FMIN .FMAX .FLOOR .CEIL .TRUNC .ROUND .RINT"],
  [undefined, "const", ".VCOND .VCONDU .VCONDEQ .VCOND_MASK .REDUC_PLUS .REDUC_MIN .REDUC_MAX"],
];

/** The functions of `<math.h>`, for `double`. Each has a `float` and a `long double` form too. */
const mathRows: [prototype: string, properties: string, names: string][] = [
  ["d:d", "const", "fabs floor ceil trunc round rint nearbyint cbrt atan tanh"],
  ["d:dd", "const", "copysign fmin fmax"],
  ["d:ddd", "const", "fma"],
  ["d:di", "const", "powi"],
  ["d:d", "const setsErrno", "sqrt sin cos tan asin acos sinh cosh exp exp2 expm1"],
  ["d:d", "const setsErrno", "log log2 log10 log1p"],
  ["d:dd", "const setsErrno", "pow fmod atan2 hypot remainder"],
  ["d:di", "const setsErrno", "ldexp scalbn"],
  ["l:d", "const setsErrno", "lround lrint"],
  ["d:dp", "arguments", "frexp modf"],
];

const builtins = new Map<string, Builtin>();

function addRow(prototype: string | undefined, properties: string, names: string): void {
  const [effects, ...flags] = properties.split(" ");
  for (const name of names.split(" ")) {
    builtins.set(name, {
      name,
      prototype,
      effects: effects as Builtin["effects"],
      returnsArgument: flags.includes("returnsArgument"),
      allocates: flags.includes("allocates"),
      setsErrno: flags.includes("setsErrno"),
      noreturn: flags.includes("noreturn"),
      returnsTwice: flags.includes("returnsTwice"),
    });
  }
}

for (const row of rows) addRow(...row);
for (const [prototype, properties, names] of mathRows) {
  addRow(prototype, properties, names);
  addRow(prototype.replaceAll("d", "f"), properties, names.replace(/\w+/g, "$&f"));
  addRow(prototype.replaceAll("d", "e"), properties, names.replace(/\w+/g, "$&l"));
}

/** Names that mean a builtin only with `__builtin_` in front. */
const RESERVED =
  /^(clz|ctz|clrsb|popcount|parity|bswap|expect|assume_|(dynamic_)?object_size|constant_p|powi|prefetch|trap|unreachable|stack_|alloca_|setjmp_|va_|isinf_sign|isfinite|isnormal|\w+_eq$)/;

/** The builtin that a name means, whatever a program declares. */
export function builtinNamed(name: string): Builtin | undefined {
  if (name.startsWith("__builtin_")) return builtins.get(name.slice("__builtin_".length));
  const builtin = builtins.get(name);
  return builtin && !RESERVED.test(name) ? builtin : undefined;
}

const declarations = new WeakMap<DataLayout, Map<string, FunctionDeclaration>>();

/** A declaration for a builtin that has a prototype. */
export function builtinDeclaration(
  name: string,
  layout: DataLayout,
): FunctionDeclaration | undefined {
  const prototype = builtinNamed(name)?.prototype;
  if (prototype === undefined) return undefined;
  let known = declarations.get(layout);
  if (!known) declarations.set(layout, (known = new Map()));
  let declaration = known.get(name);
  if (!declaration) {
    const types = letters(layout);
    const [result, ...parameters] = prototype
      .replace(/[:.]/g, "")
      .split("")
      .map((letter) => types[letter]!);
    const type = functionType(result!, parameters, { variadic: prototype.endsWith(".") });
    known.set(name, (declaration = { name, type, linkage: "external", attributes: [] }));
  }
  return declaration;
}

/** A callee for a new call to a builtin that has a prototype, such as `__builtin_memcpy`. */
export function builtinCallee(name: string, layout: DataLayout): Address {
  const type = builtinDeclaration(name, layout)?.type;
  if (!type) throw new TypeError(`'${name}' is no builtin with a prototype`);
  return printable({
    kind: "address",
    type: pointerTo(type, layout),
    place: printable({ kind: "function", type, name }),
  });
}

/** The builtin that a call calls: not if the program has its own, or the types do not fit. */
export function builtinOf(call: Draft<Call>, program: Symbols): Builtin | undefined {
  const name = calleeName(call);
  const builtin = name === undefined ? undefined : builtinNamed(name);
  if (name === undefined || !builtin) return undefined;
  if (name === builtin.name && !name.startsWith(".")) {
    const declared = program.function(name);
    if (declared && hasAttribute(declared, "no_builtin") && !builtin.returnsTwice) return undefined;
    if (program.definition(name) && declared?.linkage !== "inline-only") return undefined;
  }
  const type = builtinDeclaration(name, program.layout)?.type;
  if (!type) return builtin;
  const { operands, lhs } = call;
  const fits = fitsPrototype(operands, type, program.layout);
  return fits && (!lhs || sameType(lhs.type, type.result)) ? builtin : undefined;
}

function fitsPrototype(
  operands: Call["operands"],
  type: FunctionType,
  layout: DataLayout,
): boolean {
  return (
    (type.variadic || operands.length === type.parameters.length) &&
    type.parameters.every(
      (parameter, i) => operands[i] && takes(parameter, operands[i].type, layout),
    )
  );
}

/** GCC passes an argument that is narrower than `int`, as that of `bswap16`, as an `int`. */
function takes(parameter: Type, given: Type, layout: DataLayout): boolean {
  if (sameType(parameter, given)) return true;
  const isNarrow = parameter.kind === "integer" && parameter.bits < layout.intBits;
  return isNarrow && sameType(given, cTypes(layout).int);
}
