/* Arithmetic that wraps must not come to trap, nor the reverse. A body without any is inlined.  */
/* { dg-do run } */
/* { dg-options "-O2 -fdump-tree-einline-details" } */
#define ALWAYS(flag) static inline __attribute__((always_inline, optimize(flag)))
#define APART(flag) __attribute__((noipa, optimize(flag)))
ALWAYS("wrapv") int wraps(int x) { return x + 1; }
ALWAYS("wrapv") int masks(int x) { return x & 1; }
ALWAYS("trapv") int traps(int x) { return x + 1; }
APART("trapv") int trapping(int x) { return wraps(x) ^ masks(x); }
APART("wrapv") int wrapping(int x) { return traps(x); }
int main(void) { return trapping(__INT_MAX__) != -__INT_MAX__ || wrapping(1) != 2; }
/* { dg-final { scan-tree-dump "Inlining masks into trapping" "einline" } } */
/* { dg-final { scan-tree-dump-not "Inlining wraps" "einline" } } */
/* { dg-final { scan-tree-dump-not "Inlining traps" "einline" } } */
