/* { dg-options "-O2 -fdump-tree-forwprop1" } */
/* An indexed address goes into its access, which takes no bounds or struct path from it.  */
struct S { int head, few[2], tail; };
int whole[8], grid[4][4];

int member (struct S *s, int i) { int *q = &s->few[i]; return *q; }
/* { dg-final { scan-tree-dump "MEM <int\\\[2\\\]> \\\[\\(int \\*\\)s_\[^\n\]* \\+ 4B\\\]\\\[i_" "forwprop1" } } */
/* { dg-final { scan-tree-dump-not "->few" "forwprop1" } } */

int variable (int i) { int *q = &whole[i]; return *q; }
/* { dg-final { scan-tree-dump "= whole\\\[i_" "forwprop1" } } */

int two_indexes (int i, int j) { int *q = &grid[i][j]; return *q; }
/* { dg-final { scan-tree-dump "= &grid\\\[i_" "forwprop1" } } */
