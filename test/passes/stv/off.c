/* The pass is off under -mno-stv. */
/* { dg-options "--passes=stv -mno-stv -fdump-tree-optimized" } */

void copy (__int128 *a, __int128 *b) { *a = *b; }

/* { dg-final { scan-tree-dump-not {vector\(} "optimized" } } */
