/* A body that may ignore types still may once it is inlined.  */
#include <stdio.h>
static inline __attribute__((always_inline, optimize("no-strict-aliasing"))) int pun(int *p, float *q) { *p = 1; *q = 2; return *p; }
__attribute__((noipa)) int f(int *p, float *q) { return pun(p, q); }
int main(void) { int x; printf("%x\n", f(&x, (float *)&x)); }
