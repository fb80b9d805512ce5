int printf (const char *, ...);

/* tailr turns this recursion into a loop with an accumulator. */
int
factorial (int n)
{
  return n < 2 ? 1 : n * factorial (n - 1);
}

/* The first test decides the second, so threading jumps past it. */
int
classify (int x)
{
  int negative = 0;
  if (x < 0)
    {
      printf ("below zero\n");
      negative = 1;
    }
  if (negative)
    return printf ("%d\n", -x);
  return x * 8;
}

/* Fold rules shorten the bit operations, and cddce removes the idle loop. */
int
mask (int x, int y)
{
  for (int i = 0; i < 100; i++)
    ;
  return (~x | y) ^ x;
}

int
main (void)
{
  printf ("%d %d %d\n", factorial (10), classify (5), mask (12, 10));
  return 0;
}
