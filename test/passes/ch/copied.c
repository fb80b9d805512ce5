/* Each loop is rotated once. */
/* { dg-options "--passes=ch,ch -fdump-tree-ch1-details -fdump-tree-ch2-details" } */

int sum (int *p, int n) { int s = 0; for (int i = 0; i < (n & 3); i++) s ^= p[i]; return s; }
int nest (int n) { int s = 0; for (int i = 0; i < (n & 7); i++) for (int j = 0; j < i; j++) s += j; return s; }
int both (unsigned a, unsigned b) { while (a < 90 && b > 5) a += 7, b /= 2; return a ^ b; }

/* { dg-final { scan-tree-dump-times {Duplicating header} 4 "ch1" } } */
/* { dg-final { scan-tree-dump-not {Duplicating header} "ch2" } } */
