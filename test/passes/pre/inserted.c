/* A sum, a load, an invariant and a stored value become phis, and a quotient is hoisted. */
/* { dg-options "--passes=pre -fdump-tree-pre-details" } */

int global;
void effect (void);

unsigned sum (unsigned a, unsigned b, int c) { unsigned x = 0; if (c) x = a + b; return x ^ (a + b); }
int load (int c) { if (c) global = 5; else effect (); return global; }
unsigned invariant (unsigned a, int n) { unsigned s = 1; n &= 7; do s ^= s + a * 37; while (n--); return s; }
void carried (int n) { n &= 7; do global ^= 3; while (n--); }
unsigned hoisted (unsigned a, int c) { if (c) return a / 7 + 1; global = a / 7; return 0; }

/* { dg-final { scan-tree-dump {Inserted pretmp_\d+ = a_\d+\(D\) \+ b_} "pre" } } */
/* { dg-final { scan-tree-dump-times {Inserted pretmp_\d+ = global} 2 "pre" } } */
/* { dg-final { scan-tree-dump {Inserted pretmp_\d+ = a_\d+\(D\) \* 37} "pre" } } */
/* { dg-final { scan-tree-dump {code hoisting: [^\n]* / 7} "pre" } } */
