/* { dg-options "--plugin=../../../examples/unswitch.ts --passes=unswitch-loops -fdump-tree-unswitch-loops-details" } */

int invariant (unsigned char n, int up) { int s = 0; for (int i = 0; i < n; i++) if (up) s += i; else s -= 2; return s; }
int variant (unsigned char n) { int s = 0; for (int i = 0; i < n; i++) if (s < 9) s += i; return s; }
int trapping (unsigned char n, float a) { int s = 0; for (int i = 0; i < n; i++) if (a < 1) s++; return s; }
int unset (unsigned char n) { int s = 0, k; if (n) k = n - 1; for (int i = 0; i < n; i++) if (k) s++; return s; }

/* { dg-final { scan-tree-dump-times "unswitching loop" 1 "unswitch-loops" } } */
/* { dg-final { scan-tree-dump "unswitching loop 1 on if .up_" "unswitch-loops" } } */
