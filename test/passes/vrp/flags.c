/* { dg-options "-fwrapv -fno-delete-null-pointer-checks --passes=vrp -fdump-tree-vrp-details" } */
void use (int), kept (void);

void successor (int a) { int b = a + 1; if (b <= a) kept (); }
void magnitude (int a) { int b = __builtin_abs (a); if (b < 0) kept (); }
int loaded (int *p) { int x = *p; if (!p) kept (); return x; }

/* { dg-final { scan-tree-dump-times {kept \(\)} 3 "vrp" } } */
/* { dg-final { scan-tree-dump-not {Folding predicate} "vrp" } } */
