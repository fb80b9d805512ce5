/* An array with no bound of its own may reach other members, whatever the path to it. */
/* { dg-options "-fno-strict-aliasing --passes=fre -fdump-tree-fre" } */

struct Union { union { struct { int n, items[0]; } list; int other; } u; int tail; };
struct Marked { struct { int mark[0], a; } in; int tail; };
struct Rows { struct { int n, last[1]; } v[4]; };
struct Closed { struct { int first[2], n; } v[4]; };

int in_union (struct Union *p, int i) { p->tail = 1; p->u.list.items[i] = 2; return p->tail; }
int marked (struct Marked *p, int i) { p->tail = 1; p->in.mark[i] = 2; return p->tail; }
int rows (struct Rows *p, int i) { p->v[1].n = 1; p->v[0].last[i] = 2; return p->v[1].n; }
int closed (struct Closed *p, int i, int j) { p->v[1].n = 7; p->v[j].first[i] = 2; return p->v[1].n; }

/* { dg-final { scan-tree-dump-not {return 1;} "fre" } } */
/* { dg-final { scan-tree-dump-times {return 7;} 1 "fre" } } */
