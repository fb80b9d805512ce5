/* { dg-options "-g -fcompare-debug --passes=thread -fdump-tree-thread-details-stats" } */
void use (int), never (void);

int bound (int a, int b)
{
  int x = a ? 5 : 0;
  int y = b + x;
  use (y);
  if (x) use (3);
  int z = y;
  return b;
}

/* { dg-final { scan-tree-dump {Jumps threaded: 2} "thread" } } */
/* { dg-final { scan-tree-dump-times {# DEBUG y => y_\d+} 2 "thread" } } */
