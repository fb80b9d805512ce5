/* { dg-options "--passes=profile_estimate,thread -fdump-tree-thread" } */
void use (int), never (void);

/* Half of the runs are known to skip the call, so the rest make it more often than before. */
void shifted (int a, int b)
{
  int x = 0;
  if (__builtin_expect_with_probability (a, 1, 0.5)) x = b;
  if (__builtin_expect_with_probability (x != 0, 1, 0.25)) use (1);
}

/* { dg-final { scan-tree-dump-times {goto <bb \d+>; \[50.00%\]} 4 "thread" } } */
