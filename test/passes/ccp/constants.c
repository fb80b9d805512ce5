/* { dg-options "--passes=ccp -fdump-tree-ccp-details-stats" } */
void use (int), never (void);

static const int table[] = { 3, 5, 8 };
int object[4];

int optimistic (unsigned n)
{
  int x = 1;
  for (; n; n >>= 1)
    if (x != 1) { never (); x = 2; }
  return x;
}

void low_bits (unsigned n)
{
  for (unsigned i = 0; n; n >>= 1, i += 4)
    if (i & 3) never ();
}

void high_bits (int a) { int x = a ? 4 : 6; if (x & 9) never (); }
void chosen (void) { int x = 2; switch (x * 2) { case 4: use (0); break; default: never (); } }
int from_table (void) { int i = 1; return table[i + 1]; }
void address (void) { int *p = object; int *q = p + 2; if (q == p) never (); *q = 7; }
void aligned (void) { int *p = object; if ((unsigned long) p & 3) never (); }
double real (void) { double x = 1.5; return x * 2; }

/* { dg-final { scan-tree-dump-not {never \(\)} "ccp" } } */
/* { dg-final { scan-tree-dump {return 1;} "ccp" } } */
/* { dg-final { scan-tree-dump {return 8;} "ccp" } } */
/* { dg-final { scan-tree-dump {return 3\.0} "ccp" } } */
/* { dg-final { scan-tree-dump {Constants propagated} "ccp" } } */
/* { dg-final { scan-tree-dump {i_\d+: CONSTANT 0x0 \(0xfffffffc\)} "ccp" } } */
