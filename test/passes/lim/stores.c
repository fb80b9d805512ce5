/* Memory is kept in a register, and stored under a flag if the loop may not store it. */
/* { dg-options "--passes=ch,lim -fdump-tree-lim-details" } */

unsigned g, h, table[8];
void always (int n) { for (int i = 0; i < n % 9; i++) g += i; }
void sometimes (int n) { for (int i = 0; i < 8; i++) if (table[i] == n) h += i; }
void pointed (unsigned *p, float *q) { for (int i = 0; i < 4; i++) { *p += 3; if (q[i] > 2) break; } }
void nested (int n) { for (int i = 0; i < n % 5; i++) for (int j = 0; j < i; j++) g ^= j; }

/* { dg-final { scan-tree-dump-times {Executing store motion of g from loop 1} 2 "lim" } } */
/* { dg-final { scan-tree-dump-times {Executing store motion of h from} 1 "lim" } } */
/* { dg-final { scan-tree-dump-times {Executing store motion of \*p_} 1 "lim" } } */
/* { dg-final { scan-tree-dump-times {if \(h_lsm_flag} 1 "lim" } } */
