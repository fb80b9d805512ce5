/* { dg-options "--passes=inline -fdump-tree-inline-details" } */
void use (void *);
__attribute__ ((noinline)) static int kept (int x) { return x; }
__attribute__ ((noipa)) static int sealed (int x) { return x; }
__attribute__ ((weak)) int replaceable (int x) { return x; }
__attribute__ ((optimize ("wrapv"))) static int wrapping (int x) { return x + 1; }
static void grows (int n) { use (__builtin_alloca (n)); }
static int first (int n, ...)
{
  __builtin_va_list list;
  __builtin_va_start (list, n);
  n = __builtin_va_arg (list, int);
  __builtin_va_end (list);
  return n;
}
int even (unsigned n);
int odd (unsigned n) { return n && even (n - 1); }
int even (unsigned n) { return !n || odd (n - 1); }

int f (int x)
{
  grows (x & 15);
  return kept (x) ^ sealed (x) ^ replaceable (x) ^ wrapping (x) ^ first (1, x);
}

/* { dg-final { scan-tree-dump-not "Inlining" "inline" } } */
/* { dg-final { scan-tree-dump "f -> kept, function not inlinable" "inline" } } */
/* { dg-final { scan-tree-dump "f -> replaceable, function body can be overwritten" "inline" } } */
/* { dg-final { scan-tree-dump "f -> wrapping, optimization options mismatch" "inline" } } */
/* { dg-final { scan-tree-dump "f -> grows, it uses alloca" "inline" } } */
/* { dg-final { scan-tree-dump "f -> first, it uses __builtin_va_start" "inline" } } */
/* { dg-final { scan-tree-dump "odd -> even, recursive inlining" "inline" } } */
