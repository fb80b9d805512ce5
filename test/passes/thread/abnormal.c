/* { dg-options "--passes=thread -fdump-tree-thread-details-stats" } */
void use (int), never (void);

int jumps (int a, int b)
{
  static void *const table[] = { &&one, &&two };
  int x = 0;
  if (a) goto *table[b & 1];
  x = b;
one:
  if (a == 0) use (x);
two:
  return x;
}

#include <setjmp.h>
jmp_buf buffer;
void twice (int a)
{
  if (a) use (1);
  setjmp (buffer);
  if (a) use (2);
}

/* { dg-final { scan-tree-dump {Path starts with an abnormal edge} "thread" } } */
/* { dg-final { scan-tree-dump-times {_setjmp \(&buffer\)} 1 "thread" } } */
