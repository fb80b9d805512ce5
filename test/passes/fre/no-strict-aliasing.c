/* Without the flag types say nothing, but offsets still do. */
/* { dg-options "-fno-strict-aliasing --passes=fre -fdump-tree-fre" } */

void gone (void);
void kept (void);
void types (int *p, float *q) { *p = 1; *q = 2; if (*p != 1) kept (); }
void offsets (int *p) { p[0] = 1; p[1] = 2; if (p[0] != 1) gone (); }

/* { dg-final { scan-tree-dump-times {kept \(} 1 "fre" } } */
/* { dg-final { scan-tree-dump-not {gone \(} "fre" } } */
