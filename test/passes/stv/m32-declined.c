/* These have no vector form, and the loads and stores around them gain nothing alone. */
/* { dg-options "--passes=stv -fdump-tree-stv -m32 -msse2" } */

typedef long long L;
void product (L *p) { p[0] = p[1] * p[2]; }
void quotient (L *p) { p[0] = p[1] / 7; }
void signed_right (L *p) { p[0] = p[1] >> 3; }
void variable (L *p, int n) { p[0] = p[1] << (n & 7); }
void far (L *p) { p[0] = p[1] << 32; }
void immediate (L *p) { p[0] = 5; }
void narrow (int *p) { p[0] = p[1] > p[2] ? p[1] : p[2]; }

/* { dg-final { scan-tree-dump-not {Converting} "stv" } } */
/* { dg-final { scan-tree-dump-not {vector\(} "stv" } } */
/* { dg-final { scan-tree-dump-times {Total insns converted: 0} 7 "stv" } } */
