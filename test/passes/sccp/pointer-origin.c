/* The loop dies, and its pointer is computed from its own start. */
/* { dg-options "--passes=sccp,cddce -fdump-tree-optimized" } */

static char *walk (char *p, char *end) { do p++; while (p != end); return p; }
int length (unsigned char n) { char a[300]; return walk (a, a + n + 1) - a; }

/* { dg-final { scan-tree-dump-not {PHI} "optimized" } } */
/* { dg-final { scan-tree-dump-not {= end_\d+\(D\);|return end} "optimized" } } */
