/* A local's second life, where the store of its address repeats that of the first and may go.  */
#include <stdio.h>
#include <stdlib.h>
static int *g;
int total;
struct ref { int *p; long pad[3]; };
__attribute__((noinline)) void global(int n) {
  if (n == 0) { *g = 1; total += *g; return; }
  for (int i = 0; i < 2; i++) { int x; g = &x; if (i) global(0); }
}
/* The call stands in one arm, and the clobber after the join.  */
__attribute__((noipa)) void set(void) { *g = 10; total += *g; }
__attribute__((noipa)) void unended(int a, int b) {
  for (int i = 0; i < 2; i++) { int x; g = &x; if (i) { if (a) { if (b) return; } else set(); } }
}
__attribute__((noipa)) void through(struct ref r) { *r.p = 100; total += *r.p; }
__attribute__((noipa)) void by_value(void) {
  struct ref r = { 0 };
  for (int i = 0; i < 2; i++) { int x[2]; r.p = &x[1]; if (i) through(r); }
}
static long number;
__attribute__((noipa)) void cast(void) { *(int *) number = 1000; total += *(int *) number; }
__attribute__((noipa)) void as_integer(void) {
  for (int i = 0; i < 2; i++) { int x; number = (long) &x; if (i) cast(); }
}
/* No clobber follows a second life that ends in exit.  */
__attribute__((noipa, pure)) int peek(void) { return g != 0; }
__attribute__((noipa)) void leave(void) {
  for (int i = 0; i < 2; i++) { int x; g = &x; if (i) { set(); printf("%d\n", total); exit(0); } total += peek(); }
}
/* Both lives share one computation of the address, after unrolling or threading.  */
__attribute__((noipa)) void fill(int *p) { *p = 7; total += *p; }
__attribute__((noipa, noreturn)) void finish(void) { leave(); abort(); }
__attribute__((noipa, noreturn)) void threaded(int k) {
  for (int again = 0;; again = 1) { int x[4]; fill(&x[k]); if (again) finish(); }
}
__attribute__((noipa)) void unrolled(int k) {
  for (int i = 0; i < 2; i++) { int x[4]; fill(&x[k]); if (i) threaded(k); }
}
int main(void) { global(1); unended(0, 0); by_value(); as_integer(); unrolled(1); }
