/* Nothing may come to run on a way on which it might not have. */
/* { dg-options "--passes=pre -fdump-tree-pre-details" } */

int global;
void may_exit (void);

int guarded (int *p, int c, int d) { int x = 0; if (c) x = *p; if (d) x ^= *p; return x; }
int after_call (int a, int b, int c) { int x = 0; if (c) x = a / b; may_exit (); return x ^ (a / b); }
int changed (int *p, int c) { int x = 0; if (c) x = global; *p = 1; return x ^ global; }
int no_round (int a, int b, int n) { int s = 0; for (n &= 3; n; n--) s ^= a / b; return s; }
int one_arm_stops (int a, int b, int c) { if (c) { may_exit (); return a / b; } return ~(a / b); }

/* { dg-final { scan-tree-dump-not {Insert[^\n]*(?: / |\*p|global)} "pre" } } */
