/* None of these may become a loop. */
/* { dg-options "--passes=tailr -fdump-tree-tailr-details" } */

int calls;
int chain (int *outer, int n) { int mine = n; return (n & 7) ? chain (&mine, n - 1) : *outer; }
double floats (int n) { return (n & 7) ? 0.1 + floats (n - 1) : 0; }
int squares (int n) { if (!(n & 3)) return 2; int r = squares (n - 1); return r * r; }
int divides (int n, int d) { if (!(n & 3)) return 2; int r = divides (n - 1, d); return r + n / d; }
void counts (int n) { if (n & 7) { counts (n - 1); calls++; } }
int variadic (int n, ...) { return (n & 7) ? variadic (n - 1) : 0; }
int drops (int n) { if (!(n & 7)) return 1; drops (n - 1); return 5; }

/* { dg-final { scan-tree-dump-not {Eliminated tail} "tailr" } } */
/* { dg-final { scan-tree-dump {might reach the local 'mine'} "tailr" } } */
/* { dg-final { scan-tree-dump {cannot be reordered} "tailr" } } */
/* { dg-final { scan-tree-dump {other than by adding} "tailr" } } */
/* { dg-final { scan-tree-dump {may be undefined} "tailr" } } */
/* { dg-final { scan-tree-dump {memory is touched} "tailr" } } */
/* { dg-final { scan-tree-dump {variadic\n} "tailr" } } */
