/* { dg-options "--passes=vrp -fdump-tree-vrp-details" } */
int quotient (int a) { return a >= -1 ? a / 8 : 0; }
int remainder_of (int a) { return a < 16 ? a % 16 : 0; }
int masked (int a) { return a >= 0 && a < 257 ? a & 255 : 0; }
long narrow (int a) { return a >= 0 && a < 129 ? (signed char) a : 0; }
int checked (short a, int b) { int r; return __builtin_mul_overflow (a, b, &r); }

/* { dg-final { scan-tree-dump {/ 8;} "vrp" } } */
/* { dg-final { scan-tree-dump {% 16;} "vrp" } } */
/* { dg-final { scan-tree-dump {& 255;} "vrp" } } */
/* { dg-final { scan-tree-dump {\(signed char\)} "vrp" } } */
/* { dg-final { scan-tree-dump {MUL_OVERFLOW} "vrp" } } */
