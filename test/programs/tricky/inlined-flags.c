/* A body that may ignore types, overflow or step a pointer to null still may once it is inlined.  */
#include <stdio.h>
static inline __attribute__((always_inline, optimize("no-strict-aliasing"))) int pun(int *p, float *q) { *p = 1; *q = 2; return *p; }
__attribute__((noipa)) int f(int *p, float *q) { return pun(p, q); }
static inline __attribute__((always_inline, optimize("wrapv"))) int wraps(int x) { int y = x + 1; return y < x; }
__attribute__((noipa)) int g(int x) { return wraps(x); }
static inline __attribute__((always_inline, optimize("wrapv-pointer"))) int ends(char *p) { if (!p) return 2; char *q = p + 1; return !q; }
__attribute__((noipa)) int h(char *p) { return ends(p); }
int main(void) { int x; printf("%d %d\n", g(__INT_MAX__), h((char *)-1)); printf("%x\n", f(&x, (float *)&x)); }
