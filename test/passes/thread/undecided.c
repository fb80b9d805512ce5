/* { dg-options "--passes=thread -fdump-tree-thread-details-stats" } */
void use (int), never (void);

volatile int port;

/* Where a < b fails, a NaN may make a >= b fail too; and a <= b is open. */
void with_nans (double a, double b)
{
  if (a != b) use (1); else return;
  use (0);
  if (a < b) return;
  if (a > b) use (2);
}

void other_values (int a, int b)
{
  if (a > 5) use (1);
  if (b > 5) use (2);
}

void read_again (void)
{
  if (port) use (1);
  if (port) use (2);
}

void wraps (unsigned a, unsigned b, int c)
{
  unsigned x = c ? a + 1 : b;
  if (x > a) use (2);
}

/* { dg-final { scan-tree-dump-not {Jumps threaded} "thread" } } */
