/* { dg-options "--passes=vrp -fdump-tree-vrp-details" } */
void use (int), never (void);

void nested (int a) { if (a > 10) if (a < 5) never (); }
void derived (int a) { if (a >= 0 && a < 100) if (a / 4 + 1 > 25) never (); }
void backwards (int a) { if ((unsigned) a - 10 < 5) if (a > 14) never (); }
void either (int a) { if (a == 1 || a == 7) { use (0); if (a == 4) never (); } }
void recomputed (int a) { long wide = a; use (0); if (a < 3) { use (1); if (wide == 9) never (); } }
void bits (unsigned a) { unsigned x = a << 2 | 1; if (x == 6) never (); }
void tested_bit (unsigned a) { if (a & 4) { use (0); if ((a & 12) == 8) never (); } }
void related (int a, int b) { if (a < b) { use (0); if (b - a <= 0) never (); } }
void chained (int a, int b, int c) { if (a < b) if (b <= c) if (a >= c) never (); }
void successor (int a) { int b = a + 1; if (b <= a) never (); }
void in_case (int a) { switch (a) { case 3 ... 5: if (a > 5) never (); case 9: use (0); } }
void counted (unsigned a) { if (__builtin_popcount (a) > 32) never (); }
void promised (int a) { if (a < 0) __builtin_unreachable (); if (a == -1) never (); }
void expected (int a) { if (__builtin_expect (a > 3, 0)) if (a == 0) never (); }
int loaded (int *p) { int x = *p; if (!p) never (); return x; }

void rising (int n) { for (int i = 0; i < n && i < 50; i++) if (i < 0) never (); }
void up_to (void) { for (unsigned i = 0; i != 100; i++) if (i > 99) never (); }
void alongside (void) { for (int i = 0, j = 0; i < 10; i++, j += 3) if (j > 30) never (); }
void flag (unsigned n) { int seen = 0; for (; n; n >>= 1) if (n & 1) seen = 1; if (seen > 1) never (); }

/* { dg-final { scan-tree-dump-not {never \(\)} "vrp" } } */
/* { dg-final { scan-tree-dump {Folding predicate a_\d+\(D\) == 4 to 0} "vrp" } } */
/* { dg-final { scan-tree-dump {i_\d+: unsigned int \[0, 100\]} "vrp" } } */
