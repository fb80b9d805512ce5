/* What a load promises tells nothing where that load does not run.  */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define N __attribute__((noipa))
struct words { unsigned a[8]; };
struct reals { float a[8]; };
/* `*p` would show that `*q` is elsewhere, but it does not run.  */
N unsigned typed_first(unsigned *p, float *q, int c) { struct words t; memcpy(&t, p, sizeof t); *q = 1; if (c) return *p; unsigned x; memcpy(&x, p, 4); return x - t.a[0]; }
N unsigned typed_last(unsigned *p, float *q, int c) { struct words t; memcpy(&t, p, sizeof t); *q = 1; if (!c) { unsigned x; memcpy(&x, p, 4); return x - t.a[0]; } return *p; }
/* The loop stores a float before it reads one, so the memory may hold an int until then.  */
N float stores_first(float *p, int *q, int n) { struct reals t; memcpy(&t, p, sizeof t); *q = 1; float s = 0; int i = 0; do { if (i & 1) s += *p; *p = i; } while (++i < n); return s + t.a[0]; }
N float may_store_first(float *p, int *q, int n) { struct reals t; memcpy(&t, p, sizeof t); *q = 1; float s = 0; int i = 0; do { if (i != n - 1) *p = i; s += *p; } while (++i < n); return s + t.a[0]; }
int main(void) {
  void *m = calloc(8, 4);
  *(unsigned *)m = 5; printf("%x\n", typed_first(m, m, 0));
  *(unsigned *)m = 5; printf("%x\n", typed_last(m, m, 0));
  *(float *)m = 100; printf("%g\n", stores_first(m, m, 4));
  *(float *)m = 100; printf("%g\n", may_store_first(m, m, 4));
  free(m);
}
