/* The product may overflow where the loop never computed it. */
/* { dg-options "--passes=ch,lim -fdump-tree-lim-details" } */

void f (int *out, int a, int b) { for (int i = 0; i < 4; i++) if (out[i] == 1) out[i] = a * b; }

/* { dg-final { scan-tree-dump-times {= \(unsigned int\) a_\d+\(D\);} 1 "lim" } } */
/* { dg-final { scan-tree-dump-times {a_\d+\(D\) \* b_\d+\(D\);\s+out of loop} 1 "lim" } } */
/* { dg-final { scan-tree-dump-times {a_\d+\(D\) \* b_} 1 "lim" } } */
