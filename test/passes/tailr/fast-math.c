/* Floats accumulate when they may be reordered. */
/* { dg-options "-ffast-math --passes=tailr -fdump-tree-tailr-details" } */

double power (int n) { return (n & 7) ? 2.0 * power (n - 1) : 1.0; }

/* { dg-final { scan-tree-dump-times {Eliminated tail} 1 "tailr" } } */
