/* A store of what is there goes, unless it brings back a value or changes the type. */
/* { dg-options "--passes=fre -fdump-tree-fre-details" } */

int global;
void again (void) { int x = global; global = x; }
void after_clear (int *p) { __builtin_memset (p, 0, 12); p[1] = 0; }
void restores (void *p) { int x = *(int *) p; *(float *) p = 1; *(int *) p = x; }
int retypes (void *p, void *q) { *(float *) p = 0; *(int *) p = 0; return *(int *) q; }
void twice (int *p, int x) { p[0] = x; p[1] = 3; p[0] = x; }

/* { dg-final { scan-tree-dump-times {Deleted redundant store} 3 "fre" } } */
/* { dg-final { scan-tree-dump {Deleted redundant store global} "fre" } } */
