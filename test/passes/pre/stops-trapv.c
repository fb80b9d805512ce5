/* Under -ftrapv a signed sum may end the program before a division fails. An unsigned one cannot. */
/* { dg-options "-ftrapv --passes=pre -fdump-tree-pre-details" } */

int checked (int a, int b, int c) { int x = 0; if (c) x = a / b; x += c; return x ^ (a / b); }
int wrapping (int a, int b, unsigned c) { unsigned x = 0; if (c) x = a % b; x += c; return x ^ (a % b); }

/* { dg-final { scan-tree-dump-not {Insert[^\n]* / } "pre" } } */
/* { dg-final { scan-tree-dump {Insert[^\n]* % } "pre" } } */
