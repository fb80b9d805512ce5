/* A callee that reads no memory can still compare an address, however that is wrapped.  */
#include <stdint.h>
#include <stdio.h>
#define S __attribute__((noinline)) static
struct ref { int *p; };
S int in_struct(struct ref r, int n) { int x; if (n == 0) return r.p == &x; struct ref mine = { &x }; return in_struct(mine, n - 1); }
S int in_integer(uintptr_t a, int n) { int x; if (n == 0) return a == (uintptr_t)&x; return in_integer((uintptr_t)&x, n - 1); }
S int inverted(uintptr_t a, int n) { int x; if (n == 0) return ~a == (uintptr_t)&x; return inverted(~(uintptr_t)&x, n - 1); }
struct number { uintptr_t a[2]; };
S int in_array(struct number r, int n) { int x; if (n == 0) return r.a[1] == (uintptr_t)&x; struct number mine = { { 0, (uintptr_t)&x } }; return in_array(mine, n - 1); }
union pun { int *p; long l; };
S int punned(long a, int n) { int x; union pun mine = { &x }; if (n == 0) return a == mine.l; return punned(mine.l, n - 1); }
S int parameter(struct ref r, int n) { if (n == 0) return r.p == &n; struct ref mine = { &n }; return parameter(mine, n - 1); }
S int summed(struct ref r, int n) { int x; if (n == 0) return r.p == &x; struct ref mine = { &x }; return 2 + summed(mine, n - 1); }
S int pure(struct ref r, int n) { int x = n; if (n == 0) return *r.p; struct ref mine = { &x }; return pure(mine, n - 1); }
S int pure_integer(uintptr_t a, int n) { int x = n; if (n == 0) return *(int *)a; return pure_integer((uintptr_t)&x, n - 1); }
/* The callee's frame would take the place of the caller's.  */
S int is_mine(struct ref r) { int x; return r.p == &x; }
S int sibling(int n) { int x; struct ref mine = { &x }; return is_mine(mine); }
int main(int argc, char **argv) {
  struct ref none = { 0 }; struct number zero = { 0 }; int n = argc + 1;
  printf("%d\n", in_struct(none, n)); printf("%d\n", in_integer(0, n)); printf("%d\n", inverted(0, n));
  printf("%d\n", in_array(zero, n)); printf("%d\n", punned(0, n)); printf("%d\n", parameter(none, n));
  printf("%d\n", summed(none, n)); printf("%d\n", pure(none, n)); printf("%d\n", pure_integer(0, n));
  printf("%d\n", sibling(n));
}
