/* { dg-options "-O2 -fdump-tree-lim2-details" } */
/* The first value is read as a float only if the loop reads it so before any store.  */
void reads_first (float *known, int n)
{ for (int i = 0; i < n; i++) *known += i; }

float may_store_first (float *unknown, int n, int k)
{ float s = 0; for (int i = 0; i < n; i++) { if (i != k) *unknown = i; s += *unknown; } return s; }

/* { dg-final { scan-tree-dump-times "Executing store motion" 2 "lim2" } } */
/* { dg-final { scan-tree-dump "= \\*known_" "lim2" } } */
/* { dg-final { scan-tree-dump "\\(char \\*\\)unknown_" "lim2" } } */
