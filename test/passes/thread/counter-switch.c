/* { dg-options "--passes=loopdone,repeat(threadfull) -fdump-tree-optimized" } */
void use (int), never (void);

/* Following the counter would unroll the loop, one round with each run. */
void counter (void)
{
  for (int i = 0; i < 1000; i++)
    switch (i % 3) { case 0: use (1); break; case 1: use (2); break; default: use (3); }
}

/* { dg-final { scan-tree-dump-times {switch \(} 1 "optimized" } } */
