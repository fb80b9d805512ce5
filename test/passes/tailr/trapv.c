/* A checked operation after the call must still run, whatever the function returns. */
/* { dg-options "-ftrapv --passes=tailr,tailc -fdump-tree-tailr-details -fdump-tree-tailc-details" } */

unsigned step (unsigned n, int k) { if (!(n & 7)) return 1; int r = step (n - 1, k); int s = r + k; return s; }
unsigned operand (unsigned n, int k) { if (!(n & 7)) return 1; unsigned r = operand (n - 1, k); int s = k + k; return r + s; }
void unused (unsigned n, int k) { if (!(n & 7)) return; unused (n - 1, k); int s = k + k; }
unsigned wraps (unsigned n, unsigned k) { return n & 7 ? wraps (n - 1, k) + k : 1; }

/* { dg-final { scan-tree-dump-times {Eliminated tail} 1 "tailr" } } */
/* { dg-final { scan-tree-dump {Eliminated tail.*wraps} "tailr" } } */
/* { dg-final { scan-tree-dump-not {Found tail call} "tailc" } } */
