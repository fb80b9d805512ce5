/* A bind keeps nothing alive, and takes over the computation where it can. */
/* { dg-options "-g --passes=dce -fcompare-debug -fdump-tree-dce" } */

int f (int a, int *p) { int sum = a + 1, twice = sum * 2, loaded = *p; return a; }

/* { dg-final { scan-tree-dump {DEBUG twice => \(a_\d+\(D\) \+ 1\) \* 2} "dce" } } */
/* { dg-final { scan-tree-dump {DEBUG loaded => NULL} "dce" } } */
/* { dg-final { scan-tree-dump-not {\n  \w+ = [^\n]*[+*]} "dce" } } */
