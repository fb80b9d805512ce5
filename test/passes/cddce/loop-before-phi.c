/* The result depends on the outer branch, and not on the loop in its arm. */
/* { dg-options "--passes=cddce -fdump-tree-cddce" } */

int f (int c) { if (c > 9) { for (int i = 0; i < 50; i++); return 1; } return 2; }

/* { dg-final { scan-tree-dump-times {if \(} 1 "cddce" } } */
/* { dg-final { scan-tree-dump {> 9} "cddce" } } */
