/* With the flag, a loop that has an exit ends. One without still stays. */
/* { dg-options "-ffinite-loops --passes=cddce -fdump-tree-cddce" } */

struct Node { struct Node *next; };
void walk (struct Node *p) { while (p) p = p->next; }
void endless (int c) { if (c == 12345) for (;;); }

/* { dg-final { scan-tree-dump-not {->next} "cddce" } } */
/* { dg-final { scan-tree-dump {== 12345} "cddce" } } */
