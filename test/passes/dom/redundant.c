/* { dg-options "--passes=dom -fdump-tree-dom-details-stats" } */
void use (int), never (void);

__attribute__ ((const)) int weigh (int);

void sums (int a, int b) { use (a * b); if (b) use (b * a); }
void constant (int a) { if (a == 4) use (a + 30); }
void same (int a, int b) { if (a == b) use (a - b); }
void real (double a) { if (a == 2.0) use (a * 100); }
void tested (int a, int b) { if (a < b) { use (0); if (a >= b) never (); } }
int stored (int *p, int a) { *p = 55; return a ? *p : 0; }
int called (int a) { int w = weigh (a); use (w); return weigh (a); }
void threaded (int a) { if (a) use (1); use (2); if (a) use (3); }

/* { dg-final { scan-tree-dump {use \(34\)} "dom" } } */
/* { dg-final { scan-tree-dump {use \(200\)} "dom" } } */
/* { dg-final { scan-tree-dump {PHI <55} "dom" } } */
/* { dg-final { scan-tree-dump-not {never \(\)} "dom" } } */
/* { dg-final { scan-tree-dump {Replaced redundant expr .[^\n]* \* } "dom" } } */
/* { dg-final { scan-tree-dump {Replaced redundant expr .[^\n]*weigh} "dom" } } */
/* { dg-final { scan-tree-dump {Jumps threaded: 2} "dom" } } */
