/* Loops whose copies are no larger go, from the inside out. */
/* { dg-options "--passes=ccp,cunroll -fdump-tree-cunroll-details" } */

int a[8];
static const int weights[5] = { 3, 1, 4, 1, 5 };
void fill (void) { for (int i = 0; i < 3; i++) a[i] = i; }
int folded (void) { int s = 0; for (int i = 4; i >= 0; i--) s += weights[i]; return s; }
int masks (void) { int s = 0; for (unsigned char m = 1; m; m <<= 1) s ^= m; return s; }
int nest (void) { int s = 0; for (int i = 0; i < 3; i++) for (int j = 0; j < 2; j++) s += j; return s; }
int early (int n) { int i; for (i = 0; i < 2; i++) if (n == i) break; return i; }

/* { dg-final { scan-tree-dump-times {completely unrolled} 6 "cunroll" } } */
/* { dg-final { scan-tree-dump-times {loop with 8 iterations} 1 "cunroll" } } */
