/* { dg-do compile } */
/* { dg-options "-O2 -Wmismatched-dealloc -Wuse-after-free=2 -Walloc-zero -Walloc-size-larger-than=1000 -Walloca-larger-than=100" } */
#include <stdlib.h>

void use (void *);
void release (void *);
void discard (int, void *);
__attribute__ ((malloc (release))) void *acquire (void);
__attribute__ ((malloc (discard, 2))) void *obtain (void);
__attribute__ ((malloc (free))) void *wrapped (void);
__attribute__ ((alloc_size (1))) void *grab (int);
int global[4];

void free_local (void) { int n; use (&n); free (&n); } /* { dg-warning {unallocated object 'n'} } */
void free_global (void) { free (global); } /* { dg-warning {unallocated object 'global'} } */
void free_string (void) { free ("text"); } /* { dg-warning {-Wfree-nonheap-object} } */
void free_alloca (void) { void *p = __builtin_alloca (8); use (p); free (p); } /* { dg-warning {-Wfree-nonheap-object} } */
void free_inside (void) { char *p = malloc (8); use (p); free (p + 2); } /* { dg-warning {nonzero offset 2} } */
void free_start (void) { char *p = malloc (8); use (p); free (p); } /* { dg-bogus "" } */
void free_header (char *p) { free (p - 16); } /* { dg-bogus "" } */
void free_and_back (void) { char *p = (char *) malloc (8) + 2; use (p); free (p - 2); } /* { dg-bogus "" } */
void free_if_heap (int n) { char b[8], *p = n > 8 ? malloc (n) : b; use (p); if (p != b) free (p); } /* { dg-bogus "" } */
void *grow_global (void) { return realloc (global, 64); } /* { dg-warning {-Wfree-nonheap-object} } */
void wrong_free (void) { free (acquire ()); } /* { dg-warning {mismatched allocation function} } */
void wrong_release (void) { release (malloc (4)); } /* { dg-warning {-Wmismatched-dealloc} } */
void wrong_partner (void) { discard (0, acquire ()); } /* { dg-warning {-Wmismatched-dealloc} } */
void right_release (void) { release (acquire ()); } /* { dg-bogus "" } */
void right_argument (void) { discard (0, obtain ()); } /* { dg-bogus "" } */
void right_free (void) { free (wrapped ()); } /* { dg-bogus "" } */
void *right_realloc (void) { return realloc (wrapped (), 8); } /* { dg-bogus "" } */
void unknown_origin (void *p) { release (p); } /* { dg-bogus "" } */
int read_after (int *p) { free (p); return *p; } /* { dg-warning {pointer 'p' used after 'free'} } */
int read_before (int *p) { int n = *p; free (p); return n; } /* { dg-bogus "" } */
void twice (void *p) { free (p); free (p); } /* { dg-warning {-Wuse-after-free} } */
void pass_after (char *p) { free (p); use (p + 1); } /* { dg-warning {-Wuse-after-free} } */
void maybe_after (int *p, int c) { free (p); if (c) use (p); } /* { dg-warning {may be used after} } */
void other_branch (int *p, int c) { if (c) free (p); else use (p); } /* { dg-bogus "" } */
int equality (int *p, int *q) { free (p); return p == q; } /* { dg-bogus "" } */
void reassigned (int *p) { free (p); p = malloc (4); use (p); } /* { dg-bogus "" } */
void moved (int *p) { int *q = realloc (p, 64); if (q) use (p); } /* { dg-warning {after 'realloc'} } */
void not_moved (int *p) { int *q = realloc (p, 64); if (!q) free (p); else use (q); } /* { dg-bogus "" } */
void list (void **p) { while (p) { void **next = *p; free (p); p = next; } } /* { dg-bogus "" } */
void *zero (void) { return malloc (0); } /* { dg-warning {-Walloc-zero} } */
void *zero_count (void) { return calloc (0, 4); } /* { dg-warning {argument 1 value is zero} } */
void *perhaps_zero (unsigned char n) { return malloc (n); } /* { dg-bogus "" } */
void *large (void) { return malloc (1001); } /* { dg-warning {exceeds maximum object size 1000} } */
void *at_limit (void) { return malloc (1000); } /* { dg-bogus "" } */
void *large_range (size_t n) { return n > 2000 ? malloc (n) : 0; } /* { dg-warning {-Walloc-size-larger-than=} } */
void *any_size (size_t n) { return malloc (n); } /* { dg-bogus "" } */
void *large_product (void) { return calloc (100, 11); } /* { dg-warning {product '100 \* 11'} } */
void *negative (void) { return grab (-1); } /* { dg-warning {is negative} } */
void stack_large (void) { use (__builtin_alloca (101)); } /* { dg-warning {is too large} } */
void stack_small (void) { use (__builtin_alloca (100)); } /* { dg-bogus "" } */
void stack_unbounded (size_t n) { use (__builtin_alloca (n)); } /* { dg-warning {-Walloca-larger-than=} } */
void stack_loosely_bounded (size_t n) { if (n < 200) use (__builtin_alloca (n)); } /* { dg-warning {may be too large} } */
void stack_bounded (size_t n) { if (n < 100) use (__builtin_alloca (n)); } /* { dg-bogus "" } */
