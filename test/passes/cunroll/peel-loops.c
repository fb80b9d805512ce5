/* With -fpeel-loops the code may grow. */
/* { dg-options "--passes=ccp,cunroll -fpeel-loops -fdump-tree-cunroll-details" } */

int a[64];
void many (void) { for (int i = 0; i < 17; i++) a[i] = 0; }
void large (void) { for (int i = 0; i < 8; i++) a[i] = a[i + 1] ^ a[i + 2]; }
void unknown (unsigned n) { for (unsigned i = 0; i < n % 64; i++) a[i] = 0; }

/* { dg-final { scan-tree-dump-times {completely unrolled} 1 "cunroll" } } */
