/** `{ target … }` and `{ xfail … }`, for a GCC on x86-64 Linux. */
import { matchesGlob, tclWords } from "./tcl.ts";

const set = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

/** GCC's effective targets that hold whatever the word size. */
const ALWAYS = set(`native c x86 le int32 int32plus size20plus size24plus size32plus ptr32plus
  double64 double64plus large_double large_long_double longlong64 stdint_types inttypes_types
  c99_runtime libc_has_complex_functions wchar 4byte_wchar_t hard_float alloca label_values
  indirect_jumps indirect_calls nonlocal_goto trampolines untyped_assembly return_address
  exceptions global_constructor init_priority fpic pie shared static tls tls_native
  tls_runtime pthread pthread_h signal mmap unwrapped fileio glibc elf gas gld comdat_group
  named_sections weak_undefined weak alias visibility ifunc scheduling fenv fenv_exceptions
  fenv_exceptions_double fenv_exceptions_long_double pcc_bitfield_type_matters
  natural_alignment_32 sync_int_long sync_char_short sync_long_long sync_long_long_runtime
  cas_char cas_int float16 float32 float64 float128 float32x float64x __float128 float32_runtime
  float64_runtime float128_runtime float32x_runtime float64x_runtime has_q_floating_suffix
  has_w_floating_suffix bswap store_merge non_strict_align stpcpy ucn ucn_nocache string_merging
  sse sse2 sse3 ssse3 sse4 avx avx2 sse_runtime sse2_runtime sse4_runtime vect_int vect_float
  vect_double vect_long vect_long_long vect_shift vect_condition vect_perm vect_hw_misalign
  inf nonpic int_eq_float split_stack fstack_protector builtin_eh_return posix_memalign`);

const ONLY_64 = set("lp64 int128 long_neq_int natural_alignment_64");
const ONLY_32 = set("ia32 ilp32 vect_cmdline_needed");

/** Those that we know not to hold. */
const NEVER = set(`c++ be int16 llp64 x32 short_enums short_eq_int avr_tiny newlib
  uclibc simulator keeps_null_pointer_checks default_packed run_expensive_tests
  no_alignment_constraints fixed_point vxworks_kernel offload_nvptx logical_op_short_circuit`);
/** Those of other machines, and of versions of C++. */
const NEVER_BY_PREFIX =
  /^(?:(?:arm|aarch64|powerpc|riscv|s390|mips|sparc|avr|msp430|loongarch|nvptx|amdgcn|vxworks)_|c\+\+\d)/;

/** True, false, or the effective target that it depends on and that we do not know. */
export type Answer = boolean | { readonly unknown: string };

export interface Selection {
  readonly applies: boolean;
  readonly xfail: boolean;
  /** An effective target that we do not know, and without which the two above are a guess. */
  readonly unknown: string | undefined;
}

export function unknownTarget(name: string): string {
  return `midend does not know the effective target '${name}'`;
}

export class Target {
  readonly #is32: boolean;
  readonly #options: () => readonly string[];

  /**
   * As in GCC, `-m32` counts when it is among the `flags` of the whole run, and not in a test.
   * `options` gives all that the compiler would get, by the directives that were read so far.
   */
  constructor(flags: readonly string[], options: () => readonly string[] = () => flags) {
    this.#is32 = flags.findLast((flag) => /^-m(32|64)$/.test(flag)) === "-m32";
    this.#options = options;
  }

  /** A list of triplets, an effective target, `any-opts` or `no-opts`, joined by `!`, `&&`, `||`. */
  answer(expression: string): Answer {
    return this.#evaluate(tclWords(expression));
  }

  /** Whether an expression is known to hold. */
  matches(expression: string): boolean {
    return this.answer(expression) === true;
  }

  /** Whether one of some lists, such as `-O[23] -g`, has an option for each of its globs. */
  hasOptions(lists: readonly string[]): boolean {
    const options = this.#options();
    const isOn = (glob: string): boolean =>
      glob === "*" || options.some((option) => matchesGlob(glob, option));
    return lists.map(tclWords).some((globs) => globs.length > 0 && globs.every(isOn));
  }

  /** `target X`, `xfail Y`, both or nothing. */
  select(selector: string | undefined): Selection {
    const words = tclWords(selector ?? "");
    if (words.length === 1 && /^\s*(target|xfail)\s/.test(words[0]!)) return this.select(words[0]);
    const split = words.includes("xfail") ? words.indexOf("xfail") : words.length;
    if (split > 0 && words[0] !== "target")
      throw new SyntaxError(
        `the selector '${selector?.trim()}' starts with neither 'target' nor 'xfail'`,
      );
    const applies = split === 0 || this.#evaluate(words.slice(1, split));
    const xfail = split < words.length && this.#evaluate(words.slice(split + 1));
    const unknown = applies === false ? undefined : (unknownIn(applies) ?? unknownIn(xfail));
    return { applies: applies === true, xfail: xfail === true, unknown };
  }

  #evaluate(words: readonly string[]): Answer {
    for (const operator of ["||", "&&"]) {
      const at = words.indexOf(operator);
      if (at < 0) continue;
      const sides = [words.slice(0, at), words.slice(at + 1)].map((side) => this.#evaluate(side));
      return operator === "||" ? either(sides) : not(either(sides.map(not)));
    }
    const [first, ...rest] = words;
    if (first === undefined) throw new SyntaxError("a selector lacks an operand");
    if (first === "!") return not(this.#evaluate(rest));
    if (first === "any-opts" || first === "no-opts") {
      if (rest.length === 0) throw new SyntaxError(`'${first}' needs options, such as "-O2"`);
      return this.hasOptions(rest) === (first === "any-opts");
    }
    return either(
      words.map((word) => (/[\s{"]/.test(word) ? this.answer(word) : this.#holds(word))),
    );
  }

  #holds(word: string): Answer {
    if (word.startsWith("!")) return not(this.#holds(word.slice(1)));
    if (/^[^-].*-.*-|\*/.test(word)) return matchesGlob(word, "x86_64-pc-linux-gnu");
    if (ALWAYS.has(word)) return true;
    if (ONLY_32.has(word) || ONLY_64.has(word)) return ONLY_32.has(word) === this.#is32;
    return NEVER.has(word) || NEVER_BY_PREFIX.test(word) ? false : { unknown: word };
  }
}

export function unknownIn(answer: Answer): string | undefined {
  return typeof answer === "object" ? answer.unknown : undefined;
}

function not(answer: Answer): Answer {
  return typeof answer === "object" ? answer : !answer;
}

function either(answers: readonly Answer[]): Answer {
  return answers.includes(true) || (answers.find((answer) => answer !== false) ?? false);
}
