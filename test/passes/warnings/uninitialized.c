/* { dg-do compile } */
/* { dg-options "-O2 -Wall" } */
int get (void);
void put (int), set (int *);
struct point { int x, y; };

int plain (void) { int n; return n; } /* { dg-warning {'n' is used uninitialized} } */
int assigned (void) { int n; n = 1; return n; } /* { dg-bogus "" } */
int increment (void) { int n; n++; return n; } /* { dg-warning {-Wuninitialized} } */
void argument (void) { int n; put (n); } /* { dg-warning {-Wuninitialized} } */
int pointer (void) { int *p; return *p; } /* { dg-warning {'p' is used} } */
int member (void) { struct point p; p.x = 1; return p.y; } /* { dg-warning {'p.y' is used} } */
int member_set (void) { struct point p; p.x = 1; return p.x; } /* { dg-bogus "" } */
int element (void) { int a[2]; a[0] = 1; return a[1]; } /* { dg-warning {'a\[1\]' is used} } */
int by_address (void) { int n; set (&n); return n; } /* { dg-bogus "" } */
int on_purpose (void) { int n = n; return n; } /* { dg-bogus "" } */
void conditional_read (int c) { int n; if (c) put (n); } /* { dg-warning {'n' may be used} } */
void one_arm (int c) { int n; if (c) n = get (); put (0); put (n); } /* { dg-warning {-Wmaybe-uninitialized} } */
void both_arms (int c) { int n; if (c) n = get (); else n = 2; put (n); } /* { dg-bogus "" } */
void same_test (int c) { int n; if (c) n = get (); put (0); if (c) put (n); } /* { dg-bogus "" } */
void other_test (int c, int d) { int n; if (c) n = get (); put (0); if (d) put (n); } /* { dg-warning {may be used} } */
void narrower (int c) { int n; if (c > 0) n = get (); put (0); if (c > 5) put (n); } /* { dg-bogus "" } */
void wider (int c) { int n; if (c > 5) n = get (); put (0); if (c > 0) put (n); } /* { dg-warning {may be used} } */
void flag (void) { int n, ok = 0; if (get ()) n = get (), ok = 1; put (0); if (ok) put (n); } /* { dg-bogus "" } */
void conjunction (int c, int d) { int n; if (c && d) n = get (); put (0); if (c && d) put (n); } /* { dg-bogus "" } */
void floats (double x) { int n; if (x > 1) n = get (); put (0); if (x > 1) put (n); } /* { dg-bogus "" } */
void no_default (int c) { int n; switch (c) { case 1: n = get (); break; case 2: n = 5; } put (n); } /* { dg-warning {may be used} } */
void all_cases (int c) { int n; switch (c & 1) { case 0: n = get (); break; case 1: n = 5; } put (n); } /* { dg-bogus "" } */
void empty_loop (int c) { int n; while (c-- > 0) n = get (); put (n); } /* { dg-warning {may be used} } */
void sure_loop (int c) { int n; do n = get (); while (c-- > 0); put (n); } /* { dg-bogus "" } */
void previous (int c) { int n; for (int i = 0; i < c; i++) { if (i) put (n); n = get (); } } /* { dg-bogus "" } */
void never_read (int c) { int n; if (0 * c) put (n); } /* { dg-bogus "" } */
