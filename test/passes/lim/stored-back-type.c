/* { dg-options "-O2 -fdump-tree-lim2" } */
/* A value is stored back with no flag only by a type that the local declares.  */
union both { int i; float f; };

float open_type (int bits, int n, int c, int d)
{
  union both u, v = { 0 };
  float *f = d ? &u.f : &v.f;
  int *i = &u.i, s = 0, k = 0;
  __builtin_memcpy (&u, &bits, sizeof u);
  do { s += *i; if (k == c) *i = k; } while (++k < n);
  return c < n ? s + v.i + (d ? &u : &v)->i : *f + s;
}

int own_type (int n, int c, int at)
{
  int a[4] = { 1, 2, 3, 4 }, s = 0, k = 0;
  do { s += a[at]; if (k == c) a[at] = k; } while (++k < n);
  return s + a[c & 3];
}

/* { dg-final { scan-tree-dump "u_lsm_flag" "lim2" } } */
/* { dg-final { scan-tree-dump "a_lsm" "lim2" } } */
/* { dg-final { scan-tree-dump-not "a_lsm_flag" "lim2" } } */
