/* Each recursion becomes a loop. The sum overflows if it is taken in the other order. */
/* { dg-options "--passes=tailr -fdump-tree-tailr-details" } */

struct Pair { int a, b; };
int values[] = { 0x7fffffff, 1, -5 };

int sum (int i) { return i == 3 ? 0 : values[i] + sum (i + 1); }
unsigned gcd (unsigned a, unsigned b) { return b ? gcd (b, a % b) : a; }
int affine (int n) { return n ? 3 * affine (n - 1) + n : 2; }
int alternate (int n) { return n ? n - alternate (n - 1) : 0; }
int operand_after (int n) { if (!n) return 1; int r = operand_after (n - 1); return r + n * n; }
int fib (int n) { return n < 2 ? n : fib (n - 1) + fib (n - 2); }
const char *skip (const char *s, int n) { return n ? skip (s, n - 1) + 2 : s; }
int swap (struct Pair p, struct Pair q, int n) { return n ? swap (q, p, n - 1) : p.a * 10 + q.b; }
struct Pair grow (struct Pair p, int n) { if (!n) return p; p.a += p.b; return grow (p, n - 1); }
int two_calls (int n) { if (n <= 0) return 1; if (n & 1) return 2 * two_calls (n - 1); return two_calls (n - 2) - 3; }

int main (void)
{
  struct Pair p = { 1, 2 }, q = { 3, 4 };
  __builtin_printf ("%d %u %d %d %d %d %s %d %d %d\n", sum (0), gcd (84, 36), affine (5), alternate (7),
                    operand_after (4), fib (10), skip ("abcdefg", 2), swap (p, q, 3), grow (p, 4).a, two_calls (9));
  return 0;
}

/* { dg-final { scan-tree-dump-times {Eliminated tail recursion} 11 "tailr" } } */
/* { dg-final { scan-tree-dump-not {\n  int (?:add|mult)_acc} "tailr" } } */
