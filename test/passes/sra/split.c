/* { dg-options "--passes=repeat(sra,dce),dse,dce -fdump-tree-optimized" } */
struct point { int x; short y; unsigned flag : 3; };
union pun { float f; unsigned u; };

int members (int a, int c)
{
  struct point gone1 = { a, 2, 5 };
  if (c)
    gone1.flag = a;
  return gone1.x ^ gone1.y ^ gone1.flag;
}

int through_copies (struct point *p)
{
  struct point gone2 = *p, gone3;
  gone3 = gone2;
  p->x = 0;
  return gone3.x;
}

void assembled (struct point *p, int a)
{
  struct point gone4;
  gone4.x = a, gone4.y = 1, gone4.flag = 2;
  *p = gone4;
}

unsigned punned (float f) { union pun gone5; gone5.f = f; return gone5.u; }

int cleared (int c) { int gone6[8] = { 0 }; if (c) gone6[3] = c; return gone6[3]; }

/* { dg-final { scan-tree-dump-not {gone\d[.;[ ]} "optimized" } } */
/* { dg-final { scan-tree-dump "VIEW_CONVERT_EXPR<unsigned int>" "optimized" } } */
