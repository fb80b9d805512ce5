/** Files that `gcc -fgimple` takes as they are. */
export const forGcc = {
  ssa: `
typedef int v4si __attribute__((vector_size (4 * sizeof (int))));
typedef __SIZE_TYPE__ size_t;
struct pair { int key; short parts[4]; struct pair *next; };
int table[8] = { 1, 2, [6] = 3 };
/* { dg-options "-O2 -fgimple" } */
int __GIMPLE (ssa,startwith ("dce"),guessed_local(1000))
sum (struct pair *p, int n, v4si v, _Complex double z)
{
  int i; int s; int _1; short _2; int _3; unsigned _12; v4si _13; double _15; int *q;
  __BB(2,guessed_local(1000)):
  q_17 = &table[2];
  goto __BB3(precise(134217728));
  __BB(3,loop_header(1),guessed_local(9000)):
  i_4 = __PHI (__BB2: 0, __BB3: i_5);
  s_6 = __PHI (__BB3: s_7, __BB2: _Literal (int) -1);
  _1 = __MEM <int, 8> ((char *) q_17 + _Literal (char *) 4);
  _2 = p_8(D)->parts[i_4];
  _3 = (int) _2;
  s_10 = __MAX (_1, _3);
  s_7 = s_6 + s_10;
  i_5 = i_4 + 1;
  if (i_5 < n_9(D))
    goto __BB3(guessed(119453778));
  else
    goto __BB4(guessed(14763950));
  __BB(4,guessed_local(1000)):
  s_11 = __ABS s_7;
  _12 = __ABSU s_11;
  _13 = __VEC_PERM (v_14(D), v_14(D), _Literal (v4si) { 3, 2, 1, 0 });
  v_18 = __BIT_INSERT (_13, s_11, 32u);
  s_19 = __BIT_FIELD_REF <int> (v_18, 32, 64);
  _15 = __real z_16(D);
  s_20 = __VIEW_CONVERT <int> (_12);
  return s_19;
}
`,
  labels: `
# 1 "labels.c"
extern void stop (void) __attribute__((noreturn));
int counter;
int __GIMPLE () count (int a)
{
  int r;
  int t;
  r = 0;
again:
  if (a == 0) goto out; else goto step;
step:
  t = counter;
  r = r + t;
  a = a - 1;
  switch (a) { default: again; case 7: seven; case 8: out; }
seven:
  stop ();
out:
  return r;
}
`,
  cfg: `
void take (int *, const char *, double);
int __GIMPLE (cfg) mixed (int a)
{
  int x; int y;
  __BB(2):
  x = a;
  y_1 = a + 1;
  take (&x, "text\\n", 1.5e-3);
  y = x;
  y = y * y_1;
  return y;
}
`,
};

export const handWritten = {
  ...forGcc,
  ours: `
#pragma midend version 1
enum colour { RED, GREEN = RED + 4 };
struct s { unsigned a : 3; union { int u; float f; }; char name[4]; } __attribute__((packed));
struct s all[] = { { 1, { 2 }, "ab" }, [2].u = GREEN << 1, [3 ... 4] = { .a = 7 } };
static long double third = 1.0L / 3;
char *inside = all[1].name + 2;
int __GIMPLE (ssa) f (struct s *p, unsigned n, void *where)
{
  struct s t; int x; static int calls = 1;
  __BB(2):
  t = {};
  _1 = p_2(D)->u;
  x_3 = MIN_EXPR <_1, -3>;
  # DEBUG x => (x_3 + 1) * 2
  _4 = n_5(D) r<< 3;
  calls = x_3;
  __asm__ __volatile__ ("" : "=r" (x_6) : "0" (x_3), "m" (t) : "memory");
  switch (_4) { case 1: case 3 ... 5: __BB3; default: __BB4; }
  __BB(3):
  // predicted unlikely by goto predictor.
  _8 = &&back;
  goto *where_7(D);
  __BB(4):
back:
  t = {CLOBBER(eol)};
  x_9 = __builtin_printf ("%d", x_6); [tail call]
  return x_9;
}
`,
};
