/* { dg-options "--passes=vrp,fold,dce -fdump-tree-optimized" } */
int quotient (int a) { return a >= 0 ? a / 8 : 0; }
int remainder_of (int a) { return a >= 0 ? a % 16 : 0; }
unsigned small (unsigned a) { return a < 10 ? a % 10 : 0; }
int magnitude (int a) { return a < 0 && a > -9 ? __builtin_abs (a) : 0; }
int least (int a, int b) { if (a < b) return a < b ? a : b; return 0; }
int masked (int a) { return a >= 0 && a < 200 ? a & 255 : 0; }
long narrow (int a) { return a >= 0 && a < 100 ? (signed char) a : 0; }
int checked (unsigned char a, unsigned char b) { int r; return __builtin_mul_overflow (a, b, &r); }
int equal (int a) { return a == 6 ? a * 7 : 0; }

/* { dg-final { scan-tree-dump {>> 3;} "optimized" } } */
/* { dg-final { scan-tree-dump {& 15;} "optimized" } } */
/* { dg-final { scan-tree-dump {= -a_} "optimized" } } */
/* { dg-final { scan-tree-dump {\m42\M} "optimized" } } */
/* { dg-final { scan-tree-dump-not {[/%] \d} "optimized" } } */
/* { dg-final { scan-tree-dump-not {ABS_EXPR|MIN_EXPR|& 255|OVERFLOW} "optimized" } } */
/* { dg-final { scan-tree-dump-not {= \(signed char\)} "optimized" } } */
