/* A may_alias store in a loop is not the plain store to the same address.  */
#include <stdio.h>
#include <stdlib.h>
#define N __attribute__((noipa))
typedef float __attribute__((may_alias)) mf;
N int f(float *p, int *q, int *c, int n) { int s = 0; for (int i = 0; i < n; i++) { if (i == 77) *p = 1; else { *(mf *)p = i; s ^= *q; } } return s; }
N int f2(float *p, int *q, int *c, int n) { int s = 0; for (int i = 0; i < n; i++) { if (i != 77) { *(mf *)p = i; s ^= *q; } else *p = 1; } return s; }
int main(void) { void *m = calloc(1,4); printf("%x\n", f(m,m,0,4)); *(int*)m = 0; printf("%x\n", f2(m,m,0,4)); }
