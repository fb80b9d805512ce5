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

/** Those that we know not to hold. One that is in no list does not hold either, but is named. */
const NEVER = set(`c++ be int16 llp64 x32 short_enums short_eq_int avr_tiny newlib
  uclibc simulator keeps_null_pointer_checks default_packed run_expensive_tests
  no_alignment_constraints fixed_point vxworks_kernel offload_nvptx logical_op_short_circuit`);

export class Target {
  readonly #is32: boolean;

  /** As in GCC, `-m32` counts when it is given for the whole run, and not in a test. */
  constructor(flags: readonly string[]) {
    this.#is32 = flags.findLast((flag) => /^-m(32|64)$/.test(flag)) === "-m32";
  }

  /** A list of triplets, an effective target, or these joined by `!`, `&&` and `||`. */
  matches(expression: string): boolean {
    return this.#evaluate(tclWords(expression));
  }

  knows(keyword: string): boolean {
    return [ALWAYS, ONLY_32, ONLY_64, NEVER].some((each) => each.has(keyword));
  }

  /** `target X`, `xfail Y`, both or nothing. */
  select(selector: string | undefined): { applies: boolean; xfail: boolean } {
    const words = tclWords(selector ?? "");
    if (words.length === 1 && /^\s*(target|xfail)\s/.test(words[0]!)) return this.select(words[0]);
    const split = words.includes("xfail") ? words.indexOf("xfail") : words.length;
    if (split > 0 && words[0] !== "target")
      throw new SyntaxError(
        `the selector '${selector?.trim()}' starts with neither 'target' nor 'xfail'`,
      );
    return {
      applies: split === 0 || this.#evaluate(words.slice(1, split)),
      xfail: split < words.length && this.#evaluate(words.slice(split + 1)),
    };
  }

  #evaluate(words: readonly string[]): boolean {
    for (const operator of ["||", "&&"]) {
      const at = words.indexOf(operator);
      if (at < 0) continue;
      const [left, right] = [words.slice(0, at), words.slice(at + 1)].map((side) =>
        this.#evaluate(side),
      );
      return operator === "||" ? left! || right! : left! && right!;
    }
    if (words.length === 0) throw new SyntaxError("a selector lacks an operand");
    if (words[0] === "!") return !this.#evaluate(words.slice(1));
    return words.some((word) => (/[\s{"]/.test(word) ? this.matches(word) : this.#holds(word)));
  }

  #holds(word: string): boolean {
    if (word.startsWith("!")) return !this.#holds(word.slice(1));
    if (/-.*-|\*/.test(word)) return matchesGlob(word, "x86_64-pc-linux-gnu");
    return ALWAYS.has(word) || (this.#is32 ? ONLY_32 : ONLY_64).has(word);
  }
}
