/* &p->first does not give way to p while its size may still be asked. */
/* { dg-options "--passes=fre,early_objsz -fdump-tree-early_objsz" } */

struct S { int first, rest[4]; };

unsigned long least (void) { struct S *p = __builtin_malloc (sizeof *p); return __builtin_object_size (&p->first, 3); }

/* { dg-final { scan-tree-dump-times {= 4;} 1 "early_objsz" } } */
