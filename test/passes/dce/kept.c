/* Every store of a constant from 800 on can be seen, and so can the other statements. */
/* { dg-options "--passes=dce -fdump-tree-dce" } */

int global;
volatile int port;
int reader (int **) __attribute__ ((pure));
void keep (void *);

void outside (int *p) { *p = 801; global = 802; }
void volatiles (void) { volatile int x; x = 803; port; __asm__ volatile ("" : : "r" (1)); }
void escaped (void) { int x = 804; keep (&x); }
int lent (void) { int x = 805, *p = &x; return reader (&p); }
int *returned (void) { int *p = __builtin_malloc (4); *p = 806; return p; }
int through_integer (void) { int x = 807; unsigned long bits = (unsigned long) &x; return *(int *) bits; }
int copied_pointer (void) { int x = 808, *p = &x, *q; __builtin_memcpy (&q, &p, sizeof p); return *q; }
int next_round (int n)
{
  int a[2] = { 0 }, sum = 0;
  for (int i = 0; i < (n & 3); i++) { sum += a[0]; a[0] = 809; }
  return sum;
}
int tested (void) { void *p = __builtin_malloc (4); int got = p != 0; __builtin_free (p); return got; }
double sets_errno (double x) { __builtin_sqrt (x); return x; }
void idles (int n) { for (int i = 0; i < (n & 5); i++); }

/* { dg-final { scan-tree-dump-times { 80\d;} 9 "dce" } } */
/* { dg-final { scan-tree-dump {=.v. port} "dce" } } */
/* { dg-final { scan-tree-dump {__asm__} "dce" } } */
/* { dg-final { scan-tree-dump-times {__builtin_free} 1 "dce" } } */
/* { dg-final { scan-tree-dump {__builtin_sqrt \(} "dce" } } */
/* { dg-final { scan-tree-dump {& 5} "dce" } } */
