/* Each call has its reason not to be a tail call. */
/* { dg-options "--passes=tailc -fdump-tree-tailc-details" } */

#include <setjmp.h>
struct Small { int a[8]; };
int last (int);
void keep (void *);
void stop (void) __attribute__ ((noreturn));
int global;
jmp_buf where;

int variadic (int x, ...) { return last (x); }
int jumps (int x) { if (setjmp (where)) return 0; return last (x); }
int allocates (int x) { keep (__builtin_alloca (x & 15)); return last (x); }
int escaped_before (int x) { int y = x; keep (&y); return last (x); }
int parameter (int p) { keep (&p); return last (1); }
int stores (int x) { int r = last (x); global = 1; return r; }
long widens (int x) { return last (x); }
int computes (int x) { return last (x) & 1; }
void stops (void) { stop (); }
void *past_end (void *a, void *b, unsigned long n) { __builtin_mempcpy (a, b, n & 3); return a; }
void *other_argument (void *a, void *b, unsigned long n) { __builtin_memmove (a, b, n & 3); return b; }
void small_copy (struct Small *a, struct Small *b) { *a = *b; }

/* { dg-final { scan-tree-dump-not {\[tail call\]} "tailc" } } */
/* { dg-final { scan-tree-dump {caller is variadic} "tailc" } } */
/* { dg-final { scan-tree-dump {uses alloca} "tailc" } } */
/* { dg-final { scan-tree-dump {the local 'y'} "tailc" } } */
/* { dg-final { scan-tree-dump {the parameter 'p'} "tailc" } } */
/* { dg-final { scan-tree-dump {memory is touched} "tailc" } } */
/* { dg-final { scan-tree-dump {changes width} "tailc" } } */
/* { dg-final { scan-tree-dump {computed on} "tailc" } } */
/* { dg-final { scan-tree-dump {is noreturn} "tailc" } } */
/* { dg-final { scan-tree-dump-times {something other than its result} 2 "tailc" } } */
