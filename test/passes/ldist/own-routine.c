/* { dg-options "--passes=ch,ldist -fdump-tree-ldist-details" } */

void *memset (void *p, int c, __SIZE_TYPE__ n)
{
  char *q = p, byte = c;
  for (__SIZE_TYPE__ i = 0; i < n; i++) q[i] = byte;
  return p;
}

/* { dg-final { scan-tree-dump {the program has its own memset} "ldist" } } */
/* { dg-final { scan-tree-dump-not {__builtin_memset} "ldist" } } */
