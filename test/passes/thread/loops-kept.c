/* { dg-options "--passes=thread -fdump-tree-thread-details-stats" } */
void use (int), never (void);

void counted (void)
{
  for (int i = 0; i < 1000; i++)
    use (i);
}

void first_round (int n)
{
  int first = 1;
  do
    {
      if (first) use (1); else use (2);
      first = 0;
    }
  while ((n -= 1 << 28) > 0);
}

/* { dg-final { scan-tree-dump-not {Jumps threaded} "thread" } } */
/* { dg-final { scan-tree-dump {Path rotates loop} "thread" } } */
/* { dg-final { scan-tree-dump {Threading through latch before loop opts} "thread" } } */
