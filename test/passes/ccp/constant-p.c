/* { dg-options "--passes=ccp -fdump-tree-ccp-details" } */
int known (void) { int x = 3; return __builtin_constant_p (x + 1) ? 11 : x + 8; }

/* { dg-final { scan-tree-dump {Folding predicate 1 == 0 to 0} "ccp" } } */
