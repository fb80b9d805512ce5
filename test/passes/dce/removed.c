/* What nothing needs goes. */
/* { dg-options "--passes=dce -fdump-tree-dce" } */

int constant (int) __attribute__ ((const));
int reader (int *) __attribute__ ((pure));
int effect (int);
void keep (void *);

int calls (int x) { int a = constant (x), b = reader (&a), c = effect (x); return x; }
int cycle (int n) { unsigned dead = 701; for (int i = 0; i < (n & 7); i++) dead *= 702; return n; }
int unread (int i) { int table[4]; table[i & 3] = 703; __builtin_memset (table, 1, 8); return i; }
int other_member (int x) { struct { int a, b; } s; s.a = 704; s.b = x; return s.b; }
void after_last_read (void) { int x = 0; keep (&x); x = 705; }
void heap (void) { int *p = __builtin_malloc (4); *p = 706; __builtin_free (p); }
int pure_asm (int x) { int y; __asm__ ("" : "=r" (y) : "0" (x)); return x; }

/* { dg-final { scan-tree-dump-not {70\d;|70\d[(>]} "dce" } } */
/* { dg-final { scan-tree-dump-not {constant \(|reader \(|malloc|free|memset|__asm__} "dce" } } */
/* { dg-final { scan-tree-dump {\n  effect \(x} "dce" } } */
/* { dg-final { scan-tree-dump-not {table} "dce" } } */
