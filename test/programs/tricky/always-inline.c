/* An always_inline function with no other definition, under setjmp and other flags.  */
#include <stdio.h>
#include <setjmp.h>
jmp_buf env; int g;
inline __attribute__((always_inline)) int twice(int x) { g++; return 2 * x; }
__attribute__((optimize("wrapv"))) int f(int x) { return twice(x); }
__attribute__((noipa)) void leave(int x) { if (x > 2) longjmp(env, x); }
inline __attribute__((always_inline)) int step(int x) { leave(x); g += 10; leave(x + 1); return twice(x); }
static void jumps(void) { volatile int n = 0; int r = setjmp(env); printf("%d %d %d\n", r, n, g); if (r < 4) for (;;) { int x = n++; g += step(x); } }
int main(void) { jumps(); if (setjmp(env)) return 0; printf("%d\n", twice(4)); printf("%d\n", f(4)); longjmp(env, 1); }
