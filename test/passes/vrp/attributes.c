/* { dg-options "--passes=vrp -fdump-tree-vrp" } */
extern int maybe __attribute__ ((weak));

__attribute__ ((nonnull)) int declared (const char *p) { if (!p) return 11; return 0; }
int weak (void) { int *p = &maybe; if (!p) return 22; return 0; }
int main (void) { return declared (""); }

/* { dg-final { scan-tree-dump-not {\m11[;(]} "vrp" } } */
/* { dg-final { scan-tree-dump {\m22[;(]} "vrp" } } */
