/* Varargs, computed goto, irreducible loops, setjmp, alloca, deep recursion and exit handlers. */
#include <alloca.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define KEEP __attribute__((noipa))
struct pair { long a; double b; };
static jmp_buf escape;
static void *quick[5];

KEEP double total(const char *kinds, ...) {
  va_list list, copy;
  double sum = 0;
  va_start(list, kinds);
  va_copy(copy, list);
  for (; *kinds; kinds++)
    sum += *kinds == 'i' ? va_arg(copy, int) : *kinds == 'd' ? va_arg(copy, double)
         : *kinds == 'e' ? va_arg(copy, long double) : va_arg(copy, struct pair).b;
  vprintf("%d %g\n", list);
  va_end(copy), va_end(list);
  return sum;
}
KEEP int interpret(const char *code) {
  static const int offsets[] = {&&add - &&add, &&twice - &&add, &&stop - &&add};
  int value = 0;
  goto *(&&add + offsets[*code++ - '0']);
add: value += 3; goto *(&&add + offsets[*code++ - '0']);
twice: value *= 2; goto *(&&add + offsets[*code++ - '0']);
stop: return value;
}
KEEP int tangle(int n) {
  int sum = 0, i = 0;
  if (n & 1) goto inner;
  if (n & 2) goto middle;
  for (; n > 0; n--) {
    sum += n;
  middle:
    for (i = 0; i < 3; i++) { sum ^= 5; inner: sum += i; }
  }
  switch (sum % 4) do { case 0: sum++; case 1: sum += 2; case 2 ... 3: sum += 3; } while (sum % 7);
  return sum;
}
KEEP int dive(int n) { volatile char pad[8] = {1}; if (n == 0) longjmp(escape, 7); return dive(n - 1) + pad[0]; }
KEEP int depth(int n, const int *above) { int here = *above + 1; return n ? depth(n - 1, &here) % 1000 + 1 : here; }
KEEP int scratch(int n) {
  int sum = 0;
  for (int round = 1; round < 2000; round++) {
    int grid[n][n + 1];
    grid[n - 1][n] = round;
    sum += grid[n - 1][n] + sizeof grid;
  }
  return sum + strlen(strcpy(alloca(n), "abc"));
}
KEEP void leave(void) { __builtin_longjmp(quick, 1); }
KEEP int guarded(void) { if (__builtin_setjmp(quick)) return 2; leave(); return 1; }
__attribute__((constructor)) static void before(void) { puts("before"); }
__attribute__((destructor)) static void after(void) { puts("after"); }
static void handler(void) { puts("handler"); }

int main(void) {
  atexit(handler);
  printf("%g\n", total("idesi", 1, 2.5, 4.0L, (struct pair){1, 8}, 16));
  printf("%d %d %d %d\n", interpret("010112"), tangle(8), tangle(9), tangle(10));
  volatile int rounds = 0;
  int got = setjmp(escape);
  if (++rounds < 4) dive(rounds * 5000);
  int hidden = 3;
  __asm__ volatile("" : "+r"(hidden) : : "memory");
  printf("%d %d %d %d %d\n", got, rounds, depth(100000, &hidden), scratch(40), guarded());
  exit(259);
}
