/* { dg-options "--passes=loopdone,vrp -fdump-tree-optimized" } */
void use (int), never (void);
int promised (int a) { if (a < 0) __builtin_unreachable (); return a / 2; }

/* { dg-final { scan-tree-dump-not {__builtin_unreachable} "optimized" } } */
/* { dg-final { scan-tree-dump {>> 1} "optimized" } } */
