/* What the callee does not read is dead, and a local that was only lent is no obstacle to a tail call. */
/* { dg-options "--passes=modref,dse,dce,tailc -fdump-tree-tailc" } */

struct Pair { int a, b; };
int global, last (int);
void take_a (struct Pair *p) { global = p->a; }
int f (void) { struct Pair s; s.a = 801; s.b = 701; take_a (&s); return last (1); }

/* { dg-final { scan-tree-dump {801} "tailc" } } */
/* { dg-final { scan-tree-dump-not {701} "tailc" } } */
/* { dg-final { scan-tree-dump {last \(1\); \[tail call\]} "tailc" } } */
