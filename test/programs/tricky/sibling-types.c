/* A load passes a store by its own type. An access in the other branch may not.  */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
__attribute__((noipa)) unsigned f(unsigned *p, float *q, int c) { unsigned r; *p = 1; *q = 2.0f; if (c) r = *p + 1; else memcpy(&r, p, 4); return r; }
__attribute__((noipa)) unsigned f2(unsigned *p, float *q, int c) { unsigned r; *p = 1; *q = 2.0f; if (!c) memcpy(&r, p, 4); else r = *p + 1; return r; }
__attribute__((noipa)) int g(int *p, float *q, int c) { *p = 1; *q = 2.0f; if (c) return *p; *p = 1; return 0; }
__attribute__((noipa)) int g2(int *p, float *q, int c) { *p = 1; *q = 2.0f; if (!c) { *p = 1; return 0; } return *p; }
int main(void) { void *m = malloc(4); printf("%x\n", f(m, m, 0)); printf("%x\n", f2(m, m, 0)); g(m, m, 0); printf("%x\n", *(int *)m); g2(m, m, 0); printf("%x\n", *(int *)m); }
