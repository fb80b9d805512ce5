/* { dg-options "--passes=fold,dce,phiopt -fdump-tree-phiopt-details" } */
int g;
double nans (double a, double b) { double m = b; if (a < b) m = a; return m; }
double zeros (double a, double b) { double r = a; if (a == b) r = b; return r; }
double minus_zero (double a) { if (a < 0) a = -a; return a; }
int off_by_two (int a) { int m = 11; if (a > 9) m = a; return m; }
int stores (int a, int b) { int m = b; if (a < b) g = m = a; return m; }
int second_phi (int a, int b) { int m = b, n = 7; if (a < b) m = a, n = 3; return m ^ n; }
unsigned no_sign (unsigned a) { if (a > 5) a = -a; return a; }

/* { dg-final { scan-tree-dump-not "straightline" "phiopt" } } */
