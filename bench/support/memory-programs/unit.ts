/** The file that is being written: its types, globals and functions, and the model of its memory. */
import type { Random } from "../../../ir/support/random.ts";
import { Memory } from "./model.ts";
import { integers, Types } from "./types.ts";

const same = (head: string, name: string): string =>
  `${head} void *${name} (void *p) { return p; }`;
const allocator = (attributes: string, name: string): string =>
  `__attribute__ ((${attributes})) static void *${name} (unsigned long n) { return __builtin_malloc (n); }`;

/** What a program gets if it mentions the name. An entry mentions only earlier ones. */
const LIBRARY: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    integers.map(({ name }) => [
      `any_${name}`,
      `typedef ${name} any_${name} __attribute__ ((may_alias, aligned (1)));`,
    ]),
  ),
  fesetround: "int fesetround (int);",
  zero: "static volatile int zero;",
  stash: "static void *stash;",
  ref: "struct ref { long tag; void *p; };",
  word: "union word { void *p; unsigned long n; };",
  keep: "__attribute__ ((noipa)) void keep (void *p) { }",
  release: "__attribute__ ((noinline)) void release (void *p) { __builtin_free (p); }",
  fresh: allocator("malloc, noipa", "fresh"),
  fresh_paired: allocator("malloc, malloc (release, 1), noipa", "fresh_paired"),
  fresh_plain: allocator("noinline", "fresh_plain"),
  same_inline: same("static", "same_inline"),
  same_called: same("__attribute__ ((noinline)) static", "same_called"),
  same_hidden: same("__attribute__ ((noipa))", "same_hidden"),
  same_const: same("__attribute__ ((const, noipa))", "same_const"),
  same_pure: same("__attribute__ ((pure, noipa, returns_nonnull))", "same_pure"),
  same_counted: same("__attribute__ ((malloc (keep, 1), noipa))", "same_counted"),
  open_const: "__attribute__ ((const, noipa)) void *open_const (struct ref r) { return r.p; }",
  open_pure: "__attribute__ ((pure, noipa)) void *open_pure (struct ref *r) { return r->p; }",
  from_const: "__attribute__ ((const, noipa)) void *from_const (long n) { return (void *) n; }",
  put: "__attribute__ ((noinline)) static void put (void **to, void *p) { *to = p; }",
  bits: `__attribute__ ((const, noipa)) unsigned bits (double x)
{ unsigned long n; __builtin_memcpy (&n, &x, 8); return x != x ? 7 : n % 4294967291; }`,
  digest: `__attribute__ ((pure, noipa)) unsigned digest (unsigned h, void *p, unsigned long which)
{ for (unsigned char *c = p; which; c++, which >>= 1) if (which & 1) h = h * 31 + *c; return h; }`,
};

export class Unit {
  readonly random: Random;
  readonly types: Types;
  /** Whether the program changes the rounding mode. */
  readonly rounding: boolean;
  readonly definitions: string[] = [];
  /** As it is after the last statement written. */
  memory = new Memory();
  /** How many more steps may hold others. */
  fuel = 0;
  /** Whether an index passes the declared length of an array that ends a struct. */
  usesTail = false;
  /** The constant that was stored last. */
  constant = 0;
  #names = 0;

  constructor(random: Random, rounding: boolean) {
    this.random = random;
    this.types = new Types(random);
    this.rounding = rounding;
  }

  name(prefix: string): string {
    return `${prefix}${this.#names++}`;
  }

  text(): string {
    let text = this.definitions.join("\n");
    for (const [name, definition] of Object.entries(LIBRARY).reverse()) {
      if (new RegExp(`\\b${name}\\b`).test(text)) text = `${definition}\n${text}`;
    }
    return `${this.types.declarations.join("\n")}\n${text}\n`;
  }
}
