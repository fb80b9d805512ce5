/* A loop that may never end stays, as does a branch that a phi or an effect depends on. */
/* { dg-options "--passes=cddce -fdump-tree-cddce" } */

void effect (void);
void even_steps (unsigned char n) { for (unsigned char i = 0; i != n; i += 2); }
void endless (int c) { if (c == 12345) for (;;); }
void sideways (unsigned a) { if (a == 77) goto in; for (;;) { a >>= 1; in: if (a < 2) return; } }
int chooses (int c) { int x = 1; if (c > 100) x = 2; return x; }
void guards (int c, int d) { if (c > 200) if (d > 300) effect (); }

/* { dg-final { scan-tree-dump {if \(i_\d+ != n} "cddce" } } */
/* { dg-final { scan-tree-dump {== 12345} "cddce" } } */
/* { dg-final { scan-tree-dump {if \(a_\d+ <= 1} "cddce" } } */
/* { dg-final { scan-tree-dump {> 100} "cddce" } } */
/* { dg-final { scan-tree-dump {> 200} "cddce" } } */
/* { dg-final { scan-tree-dump {> 300} "cddce" } } */
