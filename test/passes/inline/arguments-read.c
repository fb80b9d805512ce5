/* A struct argument is read at the call: also a volatile one that is unused, and one passed on. */
/* { dg-options "--passes=einline -fdump-tree-optimized" } */

struct S { int a, b; };
volatile struct S device;
struct S plain;
void take (int, ...);
static int ignore (struct S s) { return 1; }
static inline __attribute__ ((always_inline)) void pass (int n, ...) { plain.a = n; take (n, __builtin_va_arg_pack ()); }
int reads (void) { return ignore (device); }
static struct S make (int n) { struct S s = { n, n }; return s; }
void writes (int n) { device = make (n); }
int skips (void) { return ignore (plain); }
void forwards (int n) { pass (n, plain); }

/* { dg-final { scan-tree-dump-not {ignore|make} "optimized" } } */
/* { dg-final { scan-tree-dump-times { device;} 1 "optimized" } } */
/* { dg-final { scan-tree-dump-times {= plain;} 1 "optimized" } } */
/* { dg-final { scan-tree-dump {take \(n_\d+\(D\), argument} "optimized" } } */
