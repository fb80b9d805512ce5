/**
 * Random C programs of the kinds that csmith is thin on: loops over heap memory, aliasing pointers,
 * floats, strings, small structs, state machines and recursion. They are defined by construction:
 * indexes are masked, signed values stay small, and every string has its terminator.
 */
import { Random } from "../../ir/support/random.ts";

const PRELUDE = `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct pair { unsigned a; short b; unsigned char c[3]; unsigned bits : 5; double d; };
struct node { struct node *next; unsigned value; };
union word { unsigned u; unsigned char bytes[4]; float f; };
static unsigned total, table[16];
static const unsigned char fixed[8] = { 3, 1, 4, 1, 5, 9, 2, 6 };
static struct pair shared;
static void mix (unsigned x) { total = total * 31 + x; }
static void mix_real (double x) { unsigned long long u; if (x != x) x = 7; memcpy (&u, &x, 8); mix (u ^ u >> 32); }
static unsigned pick (unsigned *p, unsigned i) { return p[i & 15]; }
static void bump (unsigned *p, unsigned by) { *p += by; }
static void swap (unsigned *p, unsigned *q) { unsigned t = *p; *p = *q; *q = t; }
static struct pair twist (struct pair p, unsigned k) { p.a ^= k; p.bits = k; p.c[k % 3] = p.b; return p; }
static unsigned sum (const unsigned *p, int n) { return n <= 0 ? 0 : *p + sum (p + 1, n - 1); }
static unsigned gcd (unsigned a, unsigned b) { return b ? gcd (b, a % b) : a; }
static int order (const void *a, const void *b) { unsigned x = *(const unsigned *) a, y = *(const unsigned *) b; return (x > y) - (x < y); }
`;
const PARAMETERS =
  "unsigned *p, unsigned *q, double *v, char *s, struct pair *r, int n, unsigned x";

export function loopProgram(seed: number): string {
  const random = new Random(`loops ${seed}`);
  const oneOf = (...choices: (() => string)[]) => random.pick(choices)();
  const from = (choices: string) => random.pick(choices.split(" "));
  const counters: string[] = [];
  let callable = 0;

  /** An `int` between -100 and 100. */
  const small = (): string =>
    oneOf(
      () => String(random.below(9)),
      () => "n",
      () => "k",
      () => random.pick([...counters, "n"]),
      () => random.pick([...counters, "k"]),
      () => `(int) (${from("x y z")} & 15)`,
    );
  const index = () =>
    random.chance(0.4) && counters.length > 0
      ? random.pick(counters)
      : random.chance(0.4)
        ? String(random.below(16))
        : `(${small()} + ${small()}) & 15`;
  const word = (): string =>
    oneOf(
      () => from("x y z x y z total"),
      () => `${from("p q p q table own")}[${index()}]`,
      () => from("r->a t.a w.u shared.a *p *q"),
    );
  const place = () =>
    random.chance(0.8)
      ? word()
      : from("r->b t.b t.bits r->bits t.c[1] r->c[2] w.bytes[0] w.bytes[3]");
  const value = (depth = 0): string => {
    if (depth > 2 || random.chance(0.3))
      return oneOf(
        word,
        word,
        () => `(unsigned) ${place()}`,
        () => `${from("0 1 2 7 16 255 0x80000000 0xffffffff")}u`,
        () => `(unsigned) ${small()}`,
      );
    const inner = () => value(depth + 1);
    return oneOf(
      () => `(${inner()} ${from("+ - * & | ^ + -")} ${inner()})`,
      () => `(${inner()} ${from("+ - * & | ^")} ${inner()})`,
      () => `(${inner()} ${from("<< >>")} ${random.below(32)})`,
      () => `(${inner()} ${from("/ %")} ${from("2 3 8 10")}u)`,
      () => `(${condition(depth + 1)} ? ${inner()} : ${inner()})`,
      () =>
        `(unsigned) (${small()} ${from("* + -")} ${small()} ${from("/ % +")} ${from("2 3 -4")})`,
      () => `(unsigned) (${from("char short long _Bool")}) ${inner()}`,
      () =>
        oneOf(
          () => `pick (${from("p q own")}, ${inner()})`,
          () => `sum (${from("p q")}, ${small()} & 7)`,
          () => `gcd (${inner()}, ${inner()})`,
        ),
      () =>
        `(unsigned) ${oneOf(
          () => `fixed[${small()} & 7]`,
          () => `s[${index()}]`,
          () => `strlen (${from("s text")})`,
          () => `abs (${small()})`,
        )}`,
    );
  };
  const real = (depth = 0): string =>
    depth > 1 || random.chance(0.4)
      ? oneOf(
          () => from("d f t.d r->d"),
          () => `v[${index()}]`,
          () => from("0.0 -0.0 1.0 0.5 2.0 0.1f 1e300"),
          () => `(double) ${small()}`,
        )
      : oneOf(
          () => `(${real(depth + 1)} ${from("+ - * /")} ${real(depth + 1)})`,
          () => `(-(${real(depth + 1)}))`,
          () => `__builtin_fabs (${real(depth + 1)})`,
        );
  const condition = (depth = 0): string => {
    const relation = from("== != < <= > >=");
    return oneOf(
      () => `${small()} ${relation} ${small()}`,
      () => `${small()} ${relation} ${small()}`,
      () => `${value(depth + 1)} ${relation} ${value(depth + 1)}`,
      () => `(${word()} & ${1 << random.below(5)})`,
      () => `${real(1)} ${relation} ${real(1)}`,
      () =>
        oneOf(
          () => `p ${from("== !=")} q`,
          () => `strcmp (s, ${from('text "ab"')}) ${relation} 0`,
          () => `!memcmp (p, q, ${from("1 4 8 12")})`,
        ),
      () =>
        depth > 1 ? "n" : `(${condition(depth + 1)} ${from("&& ||")} ${condition(depth + 1)})`,
    );
  };
  const block = (depth: number) =>
    `{\n${Array.from({ length: 1 + random.below(3) }, () => statement(depth + 1)).join("\n")}\n}`;
  const loop = (depth: number) => {
    const i = `i${depth}`;
    const bound = from("n n 16 3 4 (k&15)");
    const head = oneOf(
      () => `${i} = 0; ${i} < ${bound}; ${i}++`,
      () => `${i} = ${bound} - 1; ${i} >= 0; ${i}--`,
      () => `${i} = 1; ${i} <= ${bound} - 1; ${i} += 3`,
      () => `${i} = 0; ${i} != ${from("n 4")}; ${i}++`,
    );
    counters.push(i);
    const body = `${random.chance(0.3) ? `if (${condition()}) ${from("break continue")};` : ""} ${block(depth)}`;
    counters.pop();
    return `for (int ${head}) { ${body} }`;
  };
  const statement = (depth: number): string => {
    if (depth < 3 && random.chance(0.4)) {
      return oneOf(
        () => loop(depth),
        () => loop(depth),
        () =>
          `if (${condition()}) ${block(depth)}${random.chance(0.5) ? ` else ${block(depth)}` : ""}`,
        () =>
          `switch (k) { case 0: k = 2; ${statement(3)} break; case 1: ${statement(3)} case 2 ... 4: k = ${small()} & 1; break; default: k = 0; ${block(depth)} }`,
        () =>
          `for (unsigned *e = p + ${random.below(4)}; e < p + n; e++) { *e ${from("+= ^= =")} ${value(1)}; }`,
        () =>
          `for (char *c = s; *c; c++) if (*c == 'a') k = 1; else if (k == 1) { mix (*c); k = 0; }`,
      );
    }
    return oneOf(
      () => `${place()} = ${value()};`,
      () => `${place()} = ${value()};`,
      () => `${word()} ${from("+= ^= |=")} ${value(1)};`,
      () =>
        `k = ${oneOf(
          () => `(${small()} - ${small()}) % 20`,
          () => String(random.below(4)),
          () => `!!(${condition()})`,
        )};`,
      () =>
        `${oneOf(
          () => from("d f t.d r->d"),
          () => `v[${index()}]`,
        )} = ${real()};`,
      () =>
        oneOf(
          () => `mix (${value()});`,
          () => `bump (&${word()}, ${small()});`,
          () => `swap (&${word()}, &${word()});`,
        ),
      () =>
        `${from("t *r shared")} = ${oneOf(
          () => from("t *r shared"),
          () => `twist (${from("t *r")}, ${value(2)})`,
          () => "(struct pair) { .a = x }",
        )};`,
      () =>
        oneOf(
          () =>
            `memmove (${from("p q own")} + ${random.below(8)}, ${from("p q table")}, ${from("0 2 4 8 20 n")});`,
          () => `memset (${from("p own &w")}, ${small()}, ${from("1 2 4")});`,
          () => "memcpy (own, q, sizeof own);",
          () => "memset (own, 0, sizeof own);",
        ),
      () =>
        oneOf(
          () => `strcpy (${from("s text")}, ${from('"" "ab" "banana"')});`,
          () => `if (strlen (s) < 12) strcat (s, ${from('"a" "xyz"')});`,
          () => "strcpy (text, s);",
          () => `${from("s text")}[${index()}] = ${from("0 'a' 'b'")};`,
          () => `z = snprintf (text, ${from("4 32")}, "%d-%s", ${small()}, "a");`,
        ),
      () =>
        `{ struct node *a = malloc (sizeof *a), b = { a, ${value(2)} }; a->value = ${value(2)}; a->next = 0; for (struct node *c = &b; c; c = c->next) y += c->value; free (a); }`,
      () =>
        callable > 0 && counters.length === 0
          ? `y ^= f${random.below(callable)} (${from("p q own")}, ${from("p q table")}, v, ${from("s text")}, ${from("r &t &shared")}, ${small()} & 15, ${value(2)});`
          : `if (${condition()}) return ${value(2)};`,
    );
  };

  const functions = Array.from({ length: 5 }, (_, i) => {
    callable = i;
    return `static${random.chance(0.4) ? " __attribute__ ((noinline))" : ""} unsigned f${i} (${PARAMETERS})
{
unsigned y = ${random.below(3)}, z = x, own[16] = { 1, x };
int k = ${from("0 1 n")};
double d = v[1];
float f = 1.5f;
char text[32] = "abc";
struct pair t = ${from("*r {2,3}")};
union word w = { x };
${Array.from({ length: 3 + random.below(5) }, () => statement(0)).join("\n")}
mix_real (${real()});
return ${value()} + y + z + k + own[${index()}] + t.a + text[1];
}`;
  });
  const calls = functions.map(
    (_, i) =>
      `mix (f${i} (p, ${from("p p+1 p+16 table")}, v, s, ${from("r &shared")}, ${from("round 16 5")}, total));`,
  );
  return `${PRELUDE}${functions.join("\n")}
int main (void)
{
unsigned *p = malloc (32 * sizeof *p);
double *v = malloc (16 * sizeof *v);
char *s = calloc (32, 1);
struct pair *r = calloc (1, sizeof *r);
for (int round = 0; round < 17; round += 2) {
for (int i = 0; i < 32; i++) p[i] = (i + round) * 2654435761u >> (i & 31), v[i & 15] = (i - 20) * 0.25;
strcpy (s, round & 2 ? "abracadabra" : "ab");
${calls.join("\n")}
qsort (p, 16, sizeof *p, order);
for (int i = 0; i < 16; i++) mix (p[i] + p[i + 16] + table[i] + s[i]), mix_real (v[i]);
mix (r->a + r->b + r->bits + r->c[2] + shared.a);
printf ("%u %s\\n", total, s);
}
free (p), free (v), free (s), free (r);
return 0;
}
`;
}
