/* { dg-options "--passes=vrp -fdump-tree-vrp-details" } */
void use (int), kept (void);


void wraps (unsigned a) { unsigned b = a + 1; if (b <= a) kept (); }
void narrowed (int a) { if ((signed char) a == 1 && a != 1) kept (); }
void either (int a) { if (a == 1 || a == 7) { use (0); if (a == 7) kept (); } }
void before_load (int *p) { if (!p) kept (); else use (*p); }
void not_a_number (double a) { if (a != a) kept (); }
void steps_over (void) { for (unsigned char i = 0; i != 100; i += 3) if (i > 100) kept (); }
void from_zero (unsigned a) { if (a <= 1) if (a - 1 > 5) kept (); }

/* { dg-final { scan-tree-dump-times {kept \(\)} 7 "vrp" } } */
/* { dg-final { scan-tree-dump-not {Folding predicate} "vrp" } } */
