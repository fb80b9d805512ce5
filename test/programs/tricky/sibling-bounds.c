/* A load passes a store by the bounds of its array. One of a longer array may not.  */
#include <stdio.h>
#include <string.h>
#include <stdlib.h>
#define N __attribute__((noipa))
struct S { union { int a[2]; int b[100]; } u; int z; } s;
N int a(int c, int i) { int r = s.u.b[i]; s.u.b[50] = 9; if (!c) return s.u.b[i] + r; return s.u.a[i] * 3; }
N int a2(int c, int i) { int r = s.u.b[i]; s.u.b[50] = 19; if (c) return s.u.a[i] * 3; return s.u.b[i] + r;  }
union U { int i; float f; };
N int b(union U *u, int *p, float *q, int c) { *p = 1; *q = 2; if (c) return *p + 7; return ((union U *)p)->i; }
N int b2(union U *u, int *p, float *q, int c) { *p = 1; *q = 2; if (!c) return ((union U *)p)->i; return *p + 7;  }
/* PRE: a stale entry on an edge */
N unsigned d(unsigned *p, float *q, int c, int e) { unsigned r = 0, t; *p = 1; *q = 2; if (c) r = *p; memcpy(&t, p, 4); return r + t; }
int main(void) { printf("%d\n", a(0, 50)); printf("%d\n", a2(0, 50)); void *m = malloc(4); printf("%x\n", b(m,m,m,0));  printf("%x\n", b2(m,m,m,0)); printf("%x\n", d(m,m,0,0)); }
