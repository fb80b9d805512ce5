/* { dg-options "-O2 -fdump-tree-optimized-gimple" } */
/* The pieces of a memcpy promise no alignment.  */
struct triple { int a, b, c; };

int second (const char *bytes)
{
  struct triple t;
  __builtin_memcpy (&t, bytes, sizeof t);
  return t.b;
}
/* { dg-final { scan-tree-dump "= __MEM <\[^\n\]*bytes_\[^\n\]* \\+ 4" "optimized" } } */
/* { dg-final { scan-tree-dump-not "__MEM <int>" "optimized" } } */
