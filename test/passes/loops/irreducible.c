/* A cycle with two ways in is no loop, and one inside a loop may run any number of times. */
/* { dg-do run } */
/* { dg-options "--passes=ch,lim,sccp,ldist,cunrolli,cunroll,sink -fdump-tree-all-details" } */

int a[8] = { 1, 1, 1, 1, 1, 1, 1, 1 };

int two_ways (int side)
{
  int i = 0;
  if (side) goto middle;
top:
  a[i] = 0;
middle:
  if (++i < 4) goto top;
  return i;
}

/* The division may not be hoisted: with `side` and one round, it never runs. */
int inside (int side, int rounds, int divisor)
{
  int sum = 0;
  for (int i = 0; i < 3; i++)
    {
      int j = 0;
      if (side) goto middle;
    top:
      sum += 60 / divisor;
    middle:
      if (++j < rounds) goto top;
    }
  return sum;
}

int main (void)
{
  if (two_ways (1) != 4 || a[0] != 1 || a[3] != 0 || a[4] != 1) return 1;
  return inside (1, 1, 0) != 0 || inside (1, 3, 6) != 60 || inside (0, 3, 6) != 90;
}

/* { dg-final { scan-tree-dump-not {final value replacement} "sccp" } } */
/* { dg-final { scan-tree-dump-not {library calls} "ldist" } } */
