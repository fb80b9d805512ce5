/* What may trap, change or be watched stays in its loop. */
/* { dg-options "--passes=ch,lim -fdump-tree-lim-details" } */

volatile int v;
int g;
void stop (int);
int guarded (int *p, int *q) { int s = 0; for (int i = 0; i < 4; i++) if (q[i] == 7) s ^= *p; return s; }
int divides (int a, int b, int *q) { int s = 0; for (int i = 0; i < 4; i++) if (q[i] == 7) s ^= a / b; return s; }
int late (int a, int b) { int s = 0; for (int i = 0; i < 4; i++) stop (b), s ^= a / b; return s; }
void aliased (int *p, int *q) { for (int i = 0; i < 4; i++) q[i] ^= *p; }
void watched (void) { for (int i = 0; i < 4; i++) v ^= 1; }
void seen (void) { for (int i = 0; i < 4; i++) g = i, stop (i); }
void read_back (int *p) { for (int i = 0; i < 4; i++) g ^= p[i]; }

/* { dg-final { scan-tree-dump-not {Moving statement} "lim" } } */
/* { dg-final { scan-tree-dump-not {Executing store motion} "lim" } } */
