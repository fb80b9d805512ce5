/* { dg-options "--passes=copyprop -fdump-tree-copyprop-stats" } */
void use (int);

int cycle (int a, unsigned n)
{
  int b = a, c = a;
  for (; n; n >>= 1) { int t = b; b = c; c = t; use (b); }
  return c;
}

/* Each holds the other's value of the round before. */
int swapped (int x, int y, unsigned n)
{
  for (; n; n >>= 1) { int t = x; x = y; y = t; }
  return x;
}

/* { dg-final { scan-tree-dump {use \(a_\d+\(D\)\)} "copyprop" } } */
/* { dg-final { scan-tree-dump {return a_\d+\(D\)} "copyprop" } } */
/* { dg-final { scan-tree-dump-not {[bct]_\d+ = } "copyprop" } } */
/* { dg-final { scan-tree-dump-times {[xy]_\d+ = PHI} 2 "copyprop" } } */
/* { dg-final { scan-tree-dump {Copies propagated} "copyprop" } } */
