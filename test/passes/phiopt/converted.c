/* { dg-options "--passes=fold,dce,phiopt -fdump-tree-phiopt" } */
int least (int a, int b) { int m = b; if (a < b) m = a; return m; }
int off_by_one (int a) { int m = 10; if (a > 9) m = a; return m; }
int clamp (int a) { int r = 255; if (a < 255) r = a > 0 ? a : 0; return r; }
int magnitude (int a) { if (a < 0) a = -a; return a; }
int negative_magnitude (int a) { if (a > 0) a = -a; return a; }
int truth (double a, double b) { int r = 1; if (a < b) r = 0; return r; }
int mask (int a) { int r = 0; if (a == 3) r = -1; return r; }
int bit (int a) { int r = 0; if (a == 3) r = 16; return r; }
int same (int a, int b) { int r = a; if (a == b) r = b; return r; }
int neutral (int a, int x) { if (a != 0) x |= a; return x; }

/* { dg-final { scan-tree-dump-not "if " "phiopt" } } */
/* { dg-final { scan-tree-dump-times "MIN_EXPR" 2 "phiopt" } } */
/* { dg-final { scan-tree-dump-times "MAX_EXPR" 2 "phiopt" } } */
/* { dg-final { scan-tree-dump-times "ABS_EXPR" 1 "phiopt" } } */
/* { dg-final { scan-tree-dump-times "ABSU_EXPR" 1 "phiopt" } } */
/* { dg-final { scan-tree-dump {= a_\d+\(D\) < b_\d+\(D\);\n *_\d+ = ~} "phiopt" } } */
