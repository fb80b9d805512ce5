/**
 * The IR's names as C identifiers. `$` stands for `.`, and `$$x2d` or `$$X03b1` for any other
 * character. A last `$$suffix` only tells apart things of one name: `i$$2` is a second `i`, and
 * `$$1` has no name at all.
 */
import { isOperator, type Operator } from "../../core/operators.ts";

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** Other spellings of keywords. */
export const synonyms: ReadonlyMap<string, string> = new Map([
  ...["const", "volatile", "restrict", "inline", "signed", "asm", "typeof"].flatMap(
    (word): [string, string][] => [
      [`__${word}`, word],
      [`__${word}__`, word],
    ],
  ),
  ["__attribute", "__attribute__"],
  ["__complex__", "_Complex"],
  ["__complex", "_Complex"],
  ["__real__", "__real"],
  ["__imag__", "__imag"],
  ["__alignof", "_Alignof"],
  ["__alignof__", "_Alignof"],
  ["_Thread_local", "__thread"],
]);

export const typeWords = words(
  "void char short int long float double signed unsigned _Bool _Complex __int128",
);

export const specifierWords = words(
  `const volatile restrict _Atomic struct union enum typeof typedef extern static auto register
   inline _Noreturn __thread _Alignas __attribute__ __extension__ __GIMPLE __RTL __UNKNOWN
   _BitInt`,
);

const otherWords = words(
  `if else goto return switch case default for while do break continue asm sizeof _Alignof
   _Static_assert _Generic __label__ __real __imag _Literal __BB __PHI __MEM __TARGET_MEM __FIELD
   __INDEX __AS __PLACE __SYMBOL __LABEL __TEXT __BYTES __BITS __OPAQUE __PREDICT __ABNORMAL __EH
   __NO_SUCCESSOR __builtin_offsetof`,
);

const operatorAliases: ReadonlyMap<string, Operator> = new Map([
  ["NOP_EXPR", "convert"],
  ["BIT_FIELD_REF", "bit_field_ref"],
  ["__ROTATE_LEFT", "lrotate"],
  ["__ROTATE_RIGHT", "rrotate"],
  ["__real", "realpart"],
  ["__real__", "realpart"],
  ["__imag", "imagpart"],
  ["__imag__", "imagpart"],
  ["__complex__", "complex"],
]);

/** The operator that a word such as `__MIN` or `MIN_EXPR` spells. */
export function operatorNamed(word: string): Operator | undefined {
  const match = /^(?:__([A-Z_]+)|([A-Z_]+)_EXPR)$/.exec(word);
  const name = (match?.[1] ?? match?.[2])?.toLowerCase();
  return name && isOperator(name) ? name : operatorAliases.get(word);
}

export function isKeyword(word: string): boolean {
  return (
    typeWords.has(word) || specifierWords.has(word) || otherWords.has(word) || synonyms.has(word)
  );
}

/** Words that a declaration may take over, and that printed names therefore avoid. */
const SOFT_WORD =
  /^(_\d+|D|NULL|Inf|S?Na[Nn]|CLOBBER|MEM|PHI|__BB\d+|s?sizetype|_Float\d+x?|__float\d+|__u?int128_t|__\w+_TYPE__)$/;

/** The identifier for a name. Different names get different ones. */
export function identifierFor(name: string): string {
  if (/^[A-Za-z_]\w*$/.test(name)) {
    return isKeyword(name) || SOFT_WORD.test(name) || operatorNamed(name) ? `${name}$$` : name;
  }
  if (name === "") return "$$";
  return name.replace(/^\d|\.(?=\w)|\W/g, (character, at: number) => {
    if (character === "." && /\w/.test(name[at + 1] ?? "")) return "$";
    const code = character.charCodeAt(0).toString(16);
    return code.length <= 2 ? `$$x${code.padStart(2, "0")}` : `$$X${code.padStart(4, "0")}`;
  });
}

export function nameOf(identifier: string): string {
  if (!identifier.includes("$")) return identifier;
  return identifier.replace(
    /\$\$(?:x([\da-f]{2})|X([\da-f]{4})|.*)|\$/g,
    (piece, short?: string, long?: string) => {
      const code = short ?? long;
      return code ? String.fromCharCode(parseInt(code, 16)) : piece === "$" ? "." : "";
    },
  );
}

/** Hands out identifiers for names that need not differ. */
export class Identifiers {
  readonly #used = new Set<string>();
  readonly #counts = new Map<string, number>();

  has(identifier: string): boolean {
    return this.#used.has(identifier);
  }

  take(wanted: string, isFree: (identifier: string) => boolean = () => true): string {
    const stem = /\$\$(?![xX])/.test(wanted) ? wanted : `${wanted}$$`;
    let identifier = wanted;
    let count = this.#counts.get(wanted) ?? 1;
    while (this.#used.has(identifier) || !isFree(identifier)) identifier = `${stem}${++count}`;
    this.#counts.set(wanted, count);
    this.#used.add(identifier);
    return identifier;
  }
}

/** Where the `_` before the version stands, if the identifier has the form of an SSA name. */
export function versionMark(identifier: string): number {
  let at = identifier.length - 1;
  for (; at > 0; at--) {
    const code = identifier.charCodeAt(at);
    if (code < 48 || code > 57) break;
  }
  return at < identifier.length - 1 && identifier[at] === "_" ? at : -1;
}
