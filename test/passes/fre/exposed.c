/* { dg-options "-O2 -fdump-tree-optimized" } */
/* A pure callee lets its argument escape only if it makes an integer of it.  */
void gone (void), kept (void), unknown (long);
__attribute__ ((noinline)) static long value (int *p) { return *p; }
__attribute__ ((noinline)) static long number (int *p) { return *p + (long) p; }

void reads (void) { int x = 1; unknown (value (&x) != 0); if (x != 1) gone (); }
void converts (void) { int x = 1; unknown (number (&x) != 0); if (x != 1) kept (); }

/* { dg-final { scan-tree-dump-not "gone \\(" "optimized" } } */
/* { dg-final { scan-tree-dump "kept \\(" "optimized" } } */
