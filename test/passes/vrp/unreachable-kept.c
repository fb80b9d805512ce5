/* { dg-options "--passes=evrp,vrp -fdump-tree-optimized" } */
void use (int), never (void);
int promised (int a) { if (a < 0) __builtin_unreachable (); return a / 2; }

/* { dg-final { scan-tree-dump {__builtin_unreachable} "optimized" } } */
/* { dg-final { scan-tree-dump {>> 1} "optimized" } } */
