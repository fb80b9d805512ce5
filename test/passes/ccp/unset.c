/* { dg-options "--passes=ccp -fdump-tree-ccp" } */
int unset (int a) { int x; if (a) x = 77; return x; }
int main (void) { return unset (1) - 77; }

/* { dg-final { scan-tree-dump {return 77;} "ccp" } } */
