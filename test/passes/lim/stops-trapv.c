/* Under -ftrapv a signed sum may end the program before a division fails. An unsigned one cannot. */
/* { dg-options "-ftrapv --passes=lim -fdump-tree-lim-details" } */

int checked (int a, int b, int s) { unsigned i = 0; do s += 9, s ^= a / b; while (++i < 3); return s; }
int wrapping (int a, int b, unsigned s) { unsigned i = 0; do s += 9, s ^= a % b; while (++i < 3); return s; }

/* { dg-final { scan-tree-dump-not {Moving statement\s[^\n]* / } "lim" } } */
/* { dg-final { scan-tree-dump {Moving statement\s[^\n]* % } "lim" } } */
