/* { dg-options "--passes=einline -fdump-tree-einline-details" } */
struct pair { int a, b; };
static int twice (int x) { return x * 2; }
static struct pair swap (struct pair p) { struct pair q = { p.b, p.a }; return q; }
static int through_memory (int x) { int *p = &x; *p += 1; return x; }
static int falls_off (int x) { if (x) return 1; }
static int narrow (signed char c) { return c; }
int k (int x) { return narrow (x); }
static int apply (int (*f) (int), int x) { return f (x); }

int f (int x) { return twice (x); }
struct pair g (struct pair p) { p = swap (p); return p; }
int h (int x) { return through_memory (x) + x; }
void i (int x) { falls_off (x); }
int j (int x) { return apply (twice, x); }

/* { dg-final { scan-tree-dump "Inlining twice into f" "einline" } } */
/* { dg-final { scan-tree-dump "Inlining swap into g" "einline" } } */
/* { dg-final { scan-tree-dump "Inlining through_memory into h" "einline" } } */
/* { dg-final { scan-tree-dump "Inlining falls_off into i" "einline" } } */
/* { dg-final { scan-tree-dump "Inlining twice into j" "einline" } } */
/* { dg-final { scan-tree-dump "Inlining narrow into k" "einline" } } */
/* { dg-final { scan-tree-dump-not ";; Function twice" "einline" } } */
