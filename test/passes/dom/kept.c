/* { dg-options "--passes=dom -fdump-tree-dom-details-stats" } */
void use (int), real (double);
volatile int port;

void arms (int a, int b, int c) { if (c) use (a ^ b); else use ((a ^ b) | c); }
void zero (double a) { if (a == 0.0) real (a); }
int clobbered (int *p, int *q) { int x = *p; *q = 1; return x ^ *p; }
int twice (void) { return port ^ port; }

/* In the first arm a ^ b is b ^ 4, which says nothing of the second. */
int by_arm (int a, int b) { if (a == 4) return a ^ b; return (a ^ b) & (b ^ 4); }

/* { dg-final { scan-tree-dump {real \(a_\d+\(D\)\)} "dom" } } */
/* { dg-final { scan-tree-dump-not {Replaced redundant expr} "dom" } } */
