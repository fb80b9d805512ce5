/* { dg-options "-O2 -fdump-tree-fre1" } */
/* A call passes a store by the type of its struct argument, and a call of a looser type does not.  */
struct in { int x, y; };
struct a { struct in in; int a; };
struct b { struct in in; float b; };
__attribute__((const)) int merged (struct in), kept (struct in);

int typed (struct a *a, struct b *b)
{ int s = merged (a->in); b->in.x = 5; s += merged (a->in); return s * merged (a->in); }

int loose (struct a *a, struct b *b, int c)
{ int s = kept (*(struct in *) a); b->in.x = 5; if (c) return s * kept (a->in); return s - kept (*(struct in *) a); }

/* { dg-final { scan-tree-dump-times "= merged " 1 "fre1" } } */
/* { dg-final { scan-tree-dump-times "= kept " 2 "fre1" } } */
