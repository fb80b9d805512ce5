/* 128-bit moves convert if nothing scalar takes part, and 64-bit chains gain nothing. */
/* { dg-options "--passes=stv -fdump-tree-stv" } */

void copy (__int128 *a, __int128 *b) { *a = *b; }
void zero (__int128 *a) { *a = 0; }
void ones (__int128 *a) { *a = -1; }
void wide (__int128 *a) { *a = (__int128) 5 << 64; }
void small (__int128 *a) { *a = 5; }
__int128 returned (__int128 *a, __int128 *b) { __int128 x = *b; *a = x; return x; }
void argument (__int128 *a, __int128 b) { *a = b; }
void words (long *p) { p[0] = p[1] & p[2]; }

/* { dg-final { scan-tree-dump-times {Function copy \([^;]*Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function zero \([^;]*Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function ones \([^;]*Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function wide \([^;]*Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Converting} 4 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function words \([^;]*gain: 0\s+Registers conversion cost: 0\s+Total gain: 0\s+Chain #\d+ conversion is not profitable} 1 "stv" } } */
