/* `<` raises an exception for a NaN and `u>=` does not, so neither takes the other's place. */
/* { dg-options "--passes=ccp,phiopt -fdump-tree-optimized" } */

int loud (double a, double b) { int r; if (a < b) r = 0; else r = 1; return r; }
int quiet (double c, double d) { int r; if (!__builtin_isless (c, d)) r = 0; else r = 1; return r; }
int equal (double e, double f) { int r; if (e == f) r = 0; else r = 1; return r; }

/* { dg-final { scan-tree-dump-not {PHI} "optimized" } } */
/* { dg-final { scan-tree-dump {a_\d+\(D\) < b} "optimized" } } */
/* { dg-final { scan-tree-dump {c_\d+\(D\) u>= d} "optimized" } } */
/* { dg-final { scan-tree-dump {e_\d+\(D\) != f} "optimized" } } */
