/* Every store of a constant from 800 on may be read. */
/* { dg-options "--passes=dse -fdump-tree-dse" } */

int global, row[8];
volatile int port;
void effect (void);

int aliased (int *p, int *q) { *p = 801; int x = *q; *p = 1; return x; }
void one_arm (int c) { global = 802; if (c) global = 1; }
void called (void) { global = 803; effect (); global = 1; }
void half (short *p) { *(int *) p = 804; p[0] = 1; }
void other_index (int i, int j) { row[i & 7] = 805; row[j & 7] = 1; }
void volatiles (void) { port = 806; port = 1; }
void moving (int *p, int n) { for (n &= 3; n; n--, p++) { p[1] = 807; if (n == 1) p[1] = 0; } }
void endless (int c) { if (c == 12345) { global = 808; for (;;); } }
void aborts (int c) { global = 809; if (c == 12345) __builtin_abort (); global = 1; }
int *returned (void) { int *p = __builtin_malloc (4); *p = 810; return p; }

/* { dg-final { scan-tree-dump-times { 8[01]\d;} 10 "dse" } } */
