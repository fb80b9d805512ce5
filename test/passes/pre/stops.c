/* A division, which may fail, stays below output. It may pass a call that only writes memory. */
/* { dg-options "--passes=pre -fdump-tree-pre-details" } */

int puts (const char *);
void *memset (void *, int, __SIZE_TYPE__);
char buffer[64];

int printed (int a, int b, int c) { int x = 0; if (c) x = a / b; puts ("x"); return x ^ (a / b); }
int filled (int a, int b, int c) { int x = 0; if (c) x = a % b; memset (buffer, 1, c & 63); return x ^ (a % b); }

/* { dg-final { scan-tree-dump-not {Insert[^\n]* / } "pre" } } */
/* { dg-final { scan-tree-dump {Insert[^\n]* % } "pre" } } */
