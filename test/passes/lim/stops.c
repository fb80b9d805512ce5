/* A division, which may fail, stays below output. It may pass a call that only writes memory. */
/* { dg-options "--passes=lim -fdump-tree-lim-details" } */

int puts (const char *);
void *memset (void *, int, __SIZE_TYPE__);
char buffer[64];

int printed (int a, int b) { int s = 0, i = 0; do puts ("x"), s ^= a / b; while (++i < 3); return s; }
int filled (int a, int b) { int s = 0, i = 0; do memset (buffer, 1, i), s ^= a % b; while (++i < 3); return s; }

/* { dg-final { scan-tree-dump-not {Moving statement\s[^\n]* / } "lim" } } */
/* { dg-final { scan-tree-dump {Moving statement\s[^\n]* % } "lim" } } */
