/* { dg-options "--passes=fold,dce,mergephi -fdump-tree-mergephi-details" } */
void use (int);
int merged (int a, int b)
{
  int r;
  if (a) { use (0); r = b ? 4 : 9; } else r = 3;
  return r;
}

/* The inner phi has another use, and a loop's header stays as it is. */
int kept (int a, int b)
{
  int r = 3;
  if (a) { r = b ? 4 : 9; use (r); }
  for (int i = b ? 1 : 5; i < 7; i++)
    use (i);
  return r;
}

/* { dg-final { scan-tree-dump-times "Merging the phis" 1 "mergephi" } } */
/* { dg-final { scan-tree-dump {PHI <\d\(\d\), \d\(\d\), \d\(\d\)>} "mergephi" } } */
