/* { dg-do run } */
/* { dg-options "--plugin=../../../examples/specialize.ts --passes=specialize -fdump-tree-specialize-details" } */

int pick (int a, int negate) { return negate ? -a : a; }
int add (int a, int b) { return a + b; }
__attribute__ ((noclone)) int fixed (int a) { return a ? 3 : 4; }

int main (void) { return pick (5, 1) + pick (6, 1) + pick (7, 0) + add (0, 1) + fixed (1); }

/* { dg-final { scan-tree-dump-times {calling pick\.constprop\.0} 2 "specialize" } } */
/* { dg-final { scan-tree-dump-times {calling pick\.constprop\.1} 1 "specialize" } } */
/* { dg-final { scan-tree-dump-not {(?:add|fixed)\.constprop} "specialize" } } */
