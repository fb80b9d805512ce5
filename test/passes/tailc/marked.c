/* Every call of `last` is a tail call, and so is each copy. */
/* { dg-options "--passes=tailc -fdump-tree-tailc" } */

struct Pair { long a, b; };
struct Large { char bytes[10000]; };
int last (int);
struct Pair last_pair (struct Pair);
void keep (void *);

int arms (int x) { return x ? last (1) : last (2); }
unsigned same_width (int x) { return last (x); }
void unused_result (int x) { last (x); }
int life_ended (int x) { { int y = x; keep (&y); } return last (x); }
int never_escapes (int i) { int a[4] = { 1, 2, 3, 4 }; return last (a[i & 3]); }
struct Pair by_value (struct Pair p) { return last_pair (p); }
void *fills (void *p) { __builtin_memset (p, 1, 3); return p; }
char *copies (char *p) { __builtin_strcpy (p, (char *) keep == p ? "" : "a"); return p; }
void copy_large (struct Large *a, struct Large *b) { *a = *b; }
struct Large *clear_large (struct Large *a) { *a = (struct Large) { 0 }; return a; }

/* { dg-final { scan-tree-dump-times {last\w* \([^\n]*\[tail call\]} 7 "tailc" } } */
/* { dg-final { scan-tree-dump-times {memset [^\n]*\[tail call\]} 2 "tailc" } } */
/* { dg-final { scan-tree-dump {strcpy [^\n]*\[tail call\]} "tailc" } } */
/* { dg-final { scan-tree-dump {memcpy \(a_\d+\(D\), b_\d+\(D\), 10000\); \[tail call\]} "tailc" } } */
