/* On a path that copies another branch, each statement counts twice. */
/* { dg-options "--passes=thread -fdump-tree-thread-details-stats" } */
void use (int);

void seven (int a, int b)
{
  if (a) use (9);
  use (0); use (1); use (2); use (3); use (4); use (5);
  if (b) return;
  if (a) use (8);
}

void eight (int a, int b)
{
  if (a) use (9);
  use (0); use (1); use (2); use (3); use (4); use (5); use (6);
  if (b) return;
  if (a) use (8);
}

/* { dg-final { scan-tree-dump-times {Jumps threaded: 2} 1 "thread" } } */
/* { dg-final { scan-tree-dump {duplication of 16 insns is needed, which would copy too many} "thread" } } */
