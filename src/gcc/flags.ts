/** The flags of our command line that are GCC's to act on, and what they mean for other inputs. */
import { UsageError } from "../../ir/support/diagnostic.ts";
import { i386, x86_64, type DataLayout } from "../../ir/core/layout.ts";
import type { Semantics } from "../../ir/core/program.ts";

/** Each takes an argument, joined to it or as the next word. */
const WITH_ARGUMENT = [
  ...["-I", "-D", "-U", "-include", "-imacros", "-isystem", "-iquote", "-idirafter"],
  ...["-isysroot", "--sysroot"],
];

const UNSAFE_MATH: Partial<Semantics> = {
  unsafeMathOptimizations: true,
  associativeMath: true,
  reciprocalMath: true,
  signedZeros: false,
  trappingMath: false,
};

/** What `-fNAME` sets. `-fno-NAME` sets the opposite. */
const SEMANTIC_FLAGS = new Map<string, Partial<Semantics>>([
  ["wrapv", { wrapv: true }],
  ["trapv", { trapv: true }],
  ["wrapv-pointer", { wrapvPointer: true }],
  ["strict-overflow", { wrapv: false, wrapvPointer: false }],
  ["strict-aliasing", { strictAliasing: true }],
  ["delete-null-pointer-checks", { deleteNullPointerChecks: true }],
  ["finite-loops", { finiteLoops: true }],
  ["finite-math-only", { finiteMathOnly: true }],
  ["signed-zeros", { signedZeros: true }],
  ["trapping-math", { trappingMath: true }],
  ["rounding-math", { roundingMath: true }],
  ["signaling-nans", { signalingNans: true }],
  ["associative-math", { associativeMath: true }],
  ["reciprocal-math", { reciprocalMath: true }],
  ["math-errno", { mathErrno: true }],
  ["unsafe-math-optimizations", UNSAFE_MATH],
  ["fast-math", { ...UNSAFE_MATH, finiteMathOnly: true, mathErrno: false }],
]);

/** The `-f` flags that change what the front end makes of the source. */
const LANGUAGE_FLAGS = new Set([
  ...SEMANTIC_FLAGS.keys(),
  ...["keep-static-functions", "keep-inline-functions", "keep-static-consts", "toplevel-reorder"],
  ...["signed-char", "unsigned-char", "signed-bitfields", "unsigned-bitfields", "short-enums"],
  ...["short-wchar", "pack-struct", "common", "builtin", "freestanding", "hosted", "asm"],
  ...["gnu89-inline", "gimple", "permissive", "ms-extensions", "plan9-extensions", "exceptions"],
  ...[
    "non-call-exceptions",
    "dollars-in-identifiers",
    "lax-vector-conversions",
    "cx-limited-range",
  ],
  ...["single-precision-constant", "excess-precision", "fp-contract", "trivial-auto-var-init"],
  ...["input-charset", "exec-charset", "wide-exec-charset", "macro-prefix-map", "visibility"],
  ...["pic", "PIC", "pie", "PIE", "semantic-interposition", "var-tracking-assignments"],
  ...["strict-flex-arrays", "track-macro-expansion"],
]);

const OTHER_FLAGS =
  /^(-std=.+|-ansi|-pedantic(-errors)?|-nostdinc|-undef|-trigraphs|-pthread|-g(gdb|dwarf(-\d)?)?[0-3]?|-m(32|64|x32)|-m(arch|tune|fpmath)=.+|-m(no-)?(s?sse|avx|fma|bmi|popcnt|lzcnt|mmx|ms-bitfields|long-double).*)$/;

export interface SplitFlags {
  readonly forwarded: string[];
  readonly rest: string[];
}

/** Takes GCC's flags out of a command line, in order. All that follows `--` stays. */
export function splitGccFlags(argv: readonly string[]): SplitFlags {
  const forwarded: string[] = [];
  const rest: string[] = [];
  for (let i = 0; i < argv.length; i++) {
    const word = argv[i]!;
    if (word === "--") return { forwarded, rest: rest.concat(argv.slice(i)) };
    if (WITH_ARGUMENT.includes(word)) {
      const argument = argv[++i];
      if (argument === undefined) throw new UsageError(`missing argument to '${word}'`);
      forwarded.push(word, argument);
    } else (isGccFlag(word) ? forwarded : rest).push(word);
  }
  return { forwarded, rest };
}

/** Whether a flag that is complete in one word goes to GCC. */
export function isGccFlag(word: string): boolean {
  if (WITH_ARGUMENT.some((flag) => word.startsWith(flag)) || OTHER_FLAGS.test(word)) return true;
  const name = /^-f(?:no-)?([^=]+)/.exec(word)?.[1];
  return name !== undefined && (LANGUAGE_FLAGS.has(name) || word.startsWith("-fno-builtin-"));
}

/** What the flags say, for a dump or text that does not say it itself. */
export function semanticsFromFlags(flags: readonly string[]): Partial<Semantics> {
  const semantics: Partial<Record<keyof Semantics, boolean>> = {};
  for (const given of flags) {
    const flag = given === "-Ofast" ? "-ffast-math" : given;
    const [, negated, name = ""] = /^-f(no-)?(.+)$/.exec(flag) ?? [];
    for (const [key, value] of Object.entries(SEMANTIC_FLAGS.get(name) ?? {})) {
      semantics[key as keyof Semantics] = negated ? !value : value;
    }
    if (flag === "-ffast-math") semantics.roundingMath = semantics.signalingNans = false;
    // Overflow cannot both wrap and trap: the later flag wins.
    if (semantics.wrapv && semantics.trapv)
      semantics[flag === "-ftrapv" ? "wrapv" : "trapv"] = false;
  }
  if (semantics.signalingNans) semantics.trappingMath = true;
  if (
    semantics.associativeMath &&
    (semantics.trappingMath !== false || semantics.signedZeros !== false)
  ) {
    semantics.associativeMath = false;
  }
  return semantics;
}

/** x86-64, or what `-m32` and `-funsigned-char` make of it. */
export function layoutFromFlags(flags: readonly string[]): DataLayout {
  const width = flags.findLast((flag) => /^-m(32|64|x32)$/.test(flag));
  const sign = flags.findLast((flag) => /^-f(no-)?(un)?signed-char$/.test(flag));
  let layout = width === "-m32" ? i386 : x86_64;
  if (width === "-mx32") layout = { ...layout, longBits: 32, pointerBits: 32 };
  const isUnsigned = sign === "-funsigned-char" || sign === "-fno-signed-char";
  return isUnsigned ? { ...layout, charSigned: false } : layout;
}
