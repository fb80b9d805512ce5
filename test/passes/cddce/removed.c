/* No branch here decides anything. */
/* { dg-options "--passes=cddce -fdump-tree-cddce" } */

int diamond (int x) { int y; if (x > 3) y = x / 2; else y = 7; return x; }
int cases (int x) { int y = 0; switch (x) { case 1: y = 4; break; case 5: y = 9; break; case 7: y = 2; } return x; }
int nest (int n) { unsigned s = 0; for (int i = 0; i < (n & 15); i++) for (int j = 0; j < i; j++) s += j; return n; }
int fills (void) { char buffer[64]; for (int i = 0; i < 64; i++) buffer[i] = i; return 0; }
void frees (int c) { void *p = __builtin_malloc (8); if (c) __builtin_free (p); }

/* { dg-final { scan-tree-dump-not {goto|switch|buffer|malloc} "cddce" } } */
