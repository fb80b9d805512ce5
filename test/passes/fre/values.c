/* Each test is decided by numbering values. */
/* { dg-options "--passes=fre -fdump-tree-fre" } */

void gone (void);
void kept (void);
void keep (void *);
void effect (void);
int constant (int) __attribute__ ((const));

void commutes (unsigned a, unsigned b) { unsigned x = a * b; effect (); if (x != b * a) gone (); }
void arms (unsigned a, int c) { unsigned x; if (c) x = a / 3; else { effect (); x = a / 3; } if (x != a / 3) gone (); }
void calls (int a) { int x = constant (a); effect (); if (x != constant (a)) gone (); }
void implied (int a, int b) { if (a < b) { effect (); if (b <= a) gone (); if (a == b) gone (); } }
void same_choice (int c) { int x = c ? 3 : 5; effect (); int y = c ? 3 : 5; if (x != y) gone (); }
void in_step (int n) { int j = 0; for (int i = 0; i < (n & 7); i++, j++) if (i != j) gone (); }
void unchanged (int n, int k) { int x = k; for (int i = 0; i < (n & 7); i++) { int y = x; effect (); x = y; } if (x != k) gone (); }
void nan (double a, double b) { if (!(a < b)) { effect (); if (!(a >= b)) kept (); } }
void out_of_step (int n) { int j = 0; for (int i = 0; i < (n & 7); i++, j += 2) if (i != j) kept (); }

/* { dg-final { scan-tree-dump-not {gone \(} "fre" } } */
/* { dg-final { scan-tree-dump-times {kept \(} 2 "fre" } } */
