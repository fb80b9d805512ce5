/* With their final values known, the loops die. */
/* { dg-options "--passes=sccp,cddce -fdump-tree-optimized" } */

int up (short n) { int s = 1; for (int i = 0; i < n; i++) s += 3; return s; }
unsigned stepped (short a, short b, unsigned k) { unsigned s = 0; for (int i = a; i <= b; i += 4) s += k; return s; }
int down (unsigned char n) { int s = 0; while (n--) s += 2; return s; }
long walk (char *p, unsigned char n) { char *q = p, *end = p + (n & 7); while (q != end) q++; return q - p; }
int nest (signed char n) { int s = 0; for (int i = 0; i < n; i++) for (int j = 0; j < 10; j++) s++; return s; }

/* { dg-final { scan-tree-dump-not {PHI} "optimized" } } */
