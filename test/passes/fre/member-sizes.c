/* An address does not give way to that of a smaller member while its size may still be asked. */
/* { dg-options "--passes=fre,einline,fre,early_objsz -fdump-tree-early_objsz" } */

struct In { char first[4], rest[12]; };
struct Out { long head; struct In in; long tail; } out;
void touch (void *), whole (unsigned long), part (unsigned long), twice (void *, void *);

static inline void *inner (struct Out *p) { touch (p->in.first); return &p->in; }

void addresses (struct Out *p) { void *a = p->in.first, *b = &p->in; part (__builtin_object_size (a, 1)); whole (__builtin_object_size (b, 1)); }
void calls (void) { void *a = out.in.first, *b = &out.in; part (__builtin_object_size (a, 1)); whole (__builtin_object_size (b, 1)); }
void inlined (struct Out *p) { void *b = inner (p); whole (__builtin_object_size (b, 1)); }
void same (struct Out *p) { twice (&p->tail, &p->tail); }

/* { dg-final { scan-tree-dump-times {= 16;} 3 "early_objsz" } } */
/* { dg-final { scan-tree-dump-times {= 4;} 2 "early_objsz" } } */
/* { dg-final { scan-tree-dump-times {&p_\d+\(D\)->tail} 1 "early_objsz" } } */
