/* { dg-options "--passes=loopdone,ccp -fdump-tree-ccp" } */
int never_constant (int a) { return __builtin_constant_p (a); }

/* { dg-final { scan-tree-dump {return 0;} "ccp" } } */
