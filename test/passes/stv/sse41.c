/* 32-bit chains gain by min, max and abs. */
/* { dg-options "--passes=stv -fdump-tree-stv -msse4.1" } */

void greater (int *p) { p[0] = p[1] > p[2] ? p[1] : p[2]; }
void lesser (unsigned *p) { p[0] = p[1] < p[2] ? p[1] : p[2]; }
void magnitude (int *p) { p[0] = __builtin_abs (p[1]); }
int registers (int a, int b) { return a > b ? a : b; }

/* { dg-final { scan-tree-dump-times {Function greater \([^;]*gain: 8\s+Registers conversion cost: 0\s+Total gain: 8\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function lesser \([^;]*gain: 8\s+Registers conversion cost: 0\s+Total gain: 8\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function magnitude \([^;]*gain: 8\s+Registers conversion cost: 0\s+Total gain: 8\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function registers \([^;]*gain: 8\s+Registers conversion cost: 18\s+Total gain: -10\s+Chain #\d+ conversion is not profitable} 1 "stv" } } */
