/* { dg-options "--passes=forwprop -fdump-tree-forwprop" } */
struct node { long key; int values[4]; };
int table[16];

int member (struct node *p) { int *q = &p->values[1]; return q[2]; }
int element (unsigned i) { int *q = &table[i % 16]; return *q; }
int scalar (int a) { int x = a, *p = &x; *p ^= 1; return x; }
/* These keep their pointer: the access is volatile, or of another type. */
int changing (unsigned i) { volatile int *v = &table[i % 16]; return *v; }
int narrow (unsigned i) { char *c = (char *) &table[i % 16]; return *c; }

/* { dg-final { scan-tree-dump {MEM\[\(int \*\)p_\d\(D\) \+ 20B\]} "forwprop" } } */
/* { dg-final { scan-tree-dump-times {= table\[_\d\];} 1 "forwprop" } } */
/* { dg-final { scan-tree-dump-not "&x" "forwprop" } } */
/* { dg-final { scan-tree-dump {=\{v\} .*v_\d} "forwprop" } } */
/* { dg-final { scan-tree-dump {= \*c_\d;} "forwprop" } } */
