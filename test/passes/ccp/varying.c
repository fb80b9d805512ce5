/* { dg-options "--passes=ccp -fdump-tree-ccp-details-stats" } */
void use (int), kept (void);

static const volatile int port = 3;
int changing = 3;

void second_round (unsigned n)
{
  for (int x = 1; n; n >>= 1, x = 2)
    if (x != 1) kept ();
}

void carries (unsigned n)
{
  for (unsigned i = 0; n; n >>= 1, i += 4)
    if (i & 16) kept ();
}

void loads (void) { if (port != 3) kept (); if (changing != 3) kept (); }
void signs (int a) { double x = a ? 0.0 : -0.0; if (1 / x < 0) kept (); }

/* The mask is what bounds the value that was never set. */
int unset (int a, int b) { int x; if (a) x = b & 3; return (x & 7) > 7; }
int not_yet (int a) { return __builtin_constant_p (a); }

/* { dg-final { scan-tree-dump-times {kept \(\)} 5 "ccp" } } */
/* { dg-final { scan-tree-dump {__builtin_constant_p} "ccp" } } */
/* { dg-final { scan-tree-dump-not {Folding predicate} "ccp" } } */
