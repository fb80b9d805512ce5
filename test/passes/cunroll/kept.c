/* Too many rounds, too much code, and an unknown count. */
/* { dg-options "--passes=ccp,cunroll -fdump-tree-cunroll-details" } */

int a[64];
void many (void) { for (int i = 0; i < 17; i++) a[i] = 0; }
void large (void) { for (int i = 0; i < 8; i++) a[i] = a[i + 1] ^ a[i + 2]; }
void unknown (unsigned n) { n %= 64; for (unsigned i = 0; i < n; i++) a[i] = 0; }

/* { dg-final { scan-tree-dump-not {completely unrolled} "cunroll" } } */
/* { dg-final { scan-tree-dump-times {size would grow} 1 "cunroll" } } */
/* { dg-final { scan-tree-dump-times {max-completely-peel-times limit} 2 "cunroll" } } */
