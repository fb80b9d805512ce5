/* Switches, computed goto, setjmp, asm, variable arguments and old-style definitions. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
struct point { int x; double y; };
static jmp_buf buffer;
static int cleaned;

__attribute__((noipa)) int classify(unsigned char c, long long big) {
  switch (c) { case 'a' ... 'z': return 1; case 0: case 255: return 2; case '0' ... '4': case '7': break; default: return 3; }
  switch (big) { case -0x7fffffffffffffffLL - 1: return 4; case 1LL << 60: return 5; }
  return 6;
}
__attribute__((noipa)) int interpret(const char *code) {
  static const void *const steps[] = { &&add, &&twice, &&stop };
  static const int offsets[] = { &&add - &&add, &&stop - &&add };
  int total = 0;
  goto *steps[(int) *code++];
add: total += 3; goto *steps[(int) *code++];
twice: total *= 2; goto *(&&add + offsets[(int) *code++]);
stop: return total;
}
__attribute__((noipa, noreturn)) void fail(int code) { longjmp(buffer, code); }
__attribute__((noipa)) int attempt(int n) {
  volatile int tries = 0;
  if (setjmp(buffer) < 3) fail(++tries);
  return tries + n;
}
__attribute__((noipa)) double sum(int count, ...) {
  va_list list, copy;
  va_start(list, count);
  va_copy(copy, list);
  double total = va_arg(copy, int);
  va_end(copy);
  while (count--) total += va_arg(list, int);
  struct point point = va_arg(list, struct point);
  total += point.x + point.y + va_arg(list, double);
  va_end(list);
  return total;
}
static inline __attribute__((always_inline)) int say(const char *format, ...) { return printf(format, __builtin_va_arg_pack()); }
__attribute__((noipa)) float old_style(a, b, c) char a; float b, c; { float *p = &c; return a + b + *p; }
static void clean(int *p) { cleaned += *p; }
__attribute__((noipa)) int barriers(int x) {
  int guard __attribute__((cleanup(clean))) = 4;
  __asm__ volatile("" : [value] "+r"(x), "+m"(cleaned) : "i"(3) : "memory");
  __asm__ goto("" : : "r"(x) : : away);
  { __label__ again; again: if (++x < 5) goto again; }
  { __label__ again; again: if (++x < 9) goto again; }
  if (__builtin_expect(x > 100, 0)) __builtin_unreachable();
  return x;
away: return -1;
}

int main(void) {
  printf("%d %d %d\n", classify('q', 0), classify('7', 1LL << 60), classify(200, 0));
  printf("%d %d\n", interpret("\0\1\0\1\1"), attempt(10));
  say("%g %g\n", sum(2, 1, 2, (struct point){ 3, 0.5 }, 0.25), old_style(1, 2.5, 0.25));
  int result = barriers(1);
  printf("%d %d\n", result, cleaned);
  return 0;
}
