/* A call changes only what its callee writes, and an argument escapes only if it is kept. */
/* { dg-options "--passes=modref,fre -fdump-tree-fre" } */

void gone (void);
void kept (void);
void keep (void *);
void effect (void);
struct Pair { int a, b; };
int global, *saved;

void set_a (struct Pair *p) { p->a = 2; }
void forward (struct Pair *p) { set_a (p); }
void borrow (int *p) { global = *p; }
void save (int *p) { saved = p; }
int *same (int *p) { global = 1; return p; }
void through (int **p) { **p = 2; }
void point (int **to, int *p) { *to = p; }
void __attribute__ ((weak)) replaceable (void) {}

void other_member (void) { struct Pair s = { 1, 1 }; forward (&s); if (s.b != 1) gone (); if (s.a != 1) kept (); }
void other_object (void) { struct Pair s; global = 1; set_a (&s); if (global != 1) gone (); }
void borrowed (void) { int x = 1; borrow (&x); effect (); if (x != 1) gone (); }
void escaped (void) { int x = 1; save (&x); *saved = 2; saved = 0; if (x != 1) kept (); }
void returned (void) { int x = 1; *same (&x) = 2; if (x != 1) kept (); }
void indirect (void) { int x = 1, *p = &x; through (&p); if (x != 1) kept (); }
void stored (void) { int x = 1, *p; point (&p, &x); *p = 2; if (x != 1) kept (); }
void replaced (void) { global = 1; replaceable (); if (global != 1) kept (); }

/* { dg-final { scan-tree-dump-not {gone \(} "fre" } } */
/* { dg-final { scan-tree-dump-times {kept \(} 6 "fre" } } */
