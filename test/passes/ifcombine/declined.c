/* { dg-options "--passes=fold,profile_estimate,ifcombine -fdump-tree-ifcombine" } */
void use (void);
void other_values (int x, int y) { if (x & 1) if (y & 4) use (); }
void effect_between (int x) { if (x & 1) { use (); if (x & 4) use (); } }
void any_of_two (int x) { if (x & 3) if (x & 4) use (); }
void gap (int x) { if (x != 0) if (x != 2) use (); }
void nans (double a, double b) { if (!(a > b)) if (!(a < b)) use (); }
int values_differ (int x) { int r = 0; if (x & 1) { r = 1; if (x & 4) r = 2; } return r; }

/* { dg-final { scan-tree-dump-not "optimizing" "ifcombine" } } */
