/* Pieces are stored back before a use of the whole, and loaded after it is set. */
/* { dg-options "--passes=repeat(sra) -fdump-tree-sra" } */
struct triple { int a, b, c; };
struct nest { struct triple left, right; };
struct triple next (struct triple);

struct triple f (struct triple t, int n)
{
  for (int i = 0; i < (n & 3); i++)
    {
      t.a ^= t.b;
      t = next (t);
      t.b ^= i;
    }
  return t;
}

int g (struct nest *p, int x)
{
  struct nest n = *p;
  n.left.a = x;
  n.right = n.left;
  n.left.b = n.right.a;
  *p = n;
  return n.right.b;
}

/* { dg-final { scan-tree-dump {replacement for t offset: 32, size: 32: t\$b} "sra" } } */
/* { dg-final { scan-tree-dump {replacement for n offset: 96, size: 32: n\$right\$a} "sra" } } */
