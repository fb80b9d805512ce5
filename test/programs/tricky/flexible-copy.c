/* A copy of a struct leaves out its flexible array.  */
#include <stdio.h>
#include <stdlib.h>
struct S { long n; char c; char d[]; };
__attribute__((noipa)) int f(struct S *p, struct S *q, int i) { int old = q->d[i]; *p = *q; return old * 10 + p->d[i]; }
int main(void) { struct S *p = calloc(1,40), *q = calloc(1,40); p->d[12] = 5; q->d[12] = 7; printf("%d\n", f(p, q, 12)); }
