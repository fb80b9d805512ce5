/* A test at the bottom, a call in the header, and a header that does not leave. */
/* { dg-options "--passes=ch -fdump-tree-ch-details" } */

int more (void);
int bottom (unsigned char n) { int s = 0; do s += n; while (n--); return s; }
int calls (void) { int s = 0; while (more () & 1) s++; return s; }
int inside (unsigned char n) { for (;;) { if (n & 1) n += 3; else n /= 2; if (n < 9) return n; n--; } }

/* { dg-final { scan-tree-dump-not {Duplicating header} "ch" } } */
/* { dg-final { scan-tree-dump-times {is do-while loop} 1 "ch" } } */
/* { dg-final { scan-tree-dump-times {it contains call} 1 "ch" } } */
/* { dg-final { scan-tree-dump-times {both successors are in loop} 1 "ch" } } */
