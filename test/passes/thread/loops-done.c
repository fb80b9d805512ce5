/* { dg-options "--passes=loopdone,repeat(thread) -fdump-tree-optimized" } */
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

/* { dg-final { scan-tree-dump-not {first_\d+ = PHI} "optimized" } } */
/* { dg-final { scan-tree-dump-times {use \(1\)} 1 "optimized" } } */
/* { dg-final { scan-tree-dump-times {use \(i_\d+\)} 1 "optimized" } } */
