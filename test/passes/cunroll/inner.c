/* The early pass leaves outermost loops. */
/* { dg-options "--passes=ccp,cunrolli -fdump-tree-cunrolli-details" } */

int a[3][2];
void f (void) { for (int i = 0; i < 3; i++) for (int j = 0; j < 2; j++) a[i][j] = j; }

/* { dg-final { scan-tree-dump-times {loop with 2 iterations completely unrolled} 1 "cunrolli" } } */
/* { dg-final { scan-tree-dump-times {it is an outermost loop} 1 "cunrolli" } } */
