/* Only the path that often runs is worth its copy. */
/* { dg-options "--passes=profile_estimate,thread -fdump-tree-thread-details-stats" } */
void use (int);

void rare (int a, int b)
{
  int x = b;
  if (__builtin_expect_with_probability (a, 1, 0.001)) { use (9); x = 0; }
  use (1); use (2); use (3);
  if (x) use (8);
}

void common (int a, int b)
{
  int x = b;
  if (__builtin_expect_with_probability (a, 1, 0.5)) { use (9); x = 0; }
  use (1); use (2); use (3);
  if (x) use (8);
}

/* { dg-final { scan-tree-dump-times {Jumps threaded: 1} 1 "thread" } } */
/* { dg-final { scan-tree-dump-times {3 insns is needed on a cold path} 1 "thread" } } */
