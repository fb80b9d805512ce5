/* No store of a constant from 700 on can be read. */
/* { dg-options "--passes=dse -fdump-tree-dse" } */

struct Pair { int a, b; };
struct Pair make (void);
int global, row[8];
void keep (void *);

void overwritten (int *p) { *p = 701; global = 1; *p = 2; }
void both_arms (int c) { global = 702; if (c) global = 1; else global = 2; }
void in_halves (short *p) { *(int *) p = 703; p[0] = 1; p[1] = 2; }
void same_index (int i) { i &= 7; row[i] = 704; row[i] = 1; }
void at_end (void) { int x = 0; keep (&x); x = 705; }
void freed (void) { int *p = __builtin_malloc (8); keep (p); p[1] = 706; __builtin_free (p); }
void by_clear (struct Pair *p) { p->b = 707; *p = (struct Pair) { 0 }; }
float other_type (int *p, float *q) { *p = 708; float f = *q; *p = 1; return f; }
void over_loop (int n) { global = 709; for (int i = 0; i < (n & 7); i++) row[i] = i; global = 1; }
void library (void) { char b[40]; keep (b); __builtin_memset (b, 710, 40); }
void result (void) { struct Pair unused = make (); }

/* { dg-final { scan-tree-dump-not {\m7[01]\d[;,]} "dse" } } */
/* { dg-final { scan-tree-dump {\n  make \(\);} "dse" } } */
