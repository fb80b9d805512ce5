/* In a loop that stays, a closed form must free a counter or cost nothing. */
/* { dg-options "--passes=sccp -fdump-tree-sccp-details" } */
void use (int);

int freed (signed char n) { int s = 0; for (int i = 0; i < n; i++) use (i), s += 3; return s; }
int constant (void) { int k; for (k = 0; k < 20; k++) use (k); return k; }
int needed (signed char n) { int j; for (j = 5; j < n; j += 2) use (j); return j; }

/* { dg-final { scan-tree-dump-times {final value replacement} 2 "sccp" } } */
/* { dg-final { scan-tree-dump-not {replacement:\s+j_} "sccp" } } */
