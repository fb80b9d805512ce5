/* In each function something may change the memory between the store and the load. */
/* { dg-options "--passes=fre -fdump-tree-fre" } */

void gone (void);
void kept (void);
void keep (void *);
void effect (void);
struct Pair { int a, b; };
struct Tail { int n; int items[1]; };
union Either { int i; float f; };
typedef float __attribute__ ((may_alias)) AnyFloat;
int global;
extern int second_name __attribute__ ((alias ("global")));
volatile int port;

void same_type (int *p, unsigned *q) { *p = 1; *q = 2; if (*p != 1) kept (); }
void bytes (int *p, char *q) { *p = 1; *q = 2; if (*p != 1) kept (); }
void may_alias (int *p, AnyFloat *q) { *p = 1; *q = 2; if (*p != 1) kept (); }
void member (struct Pair *p, int *q) { p->b = 1; *q = 2; if (p->b != 1) kept (); }
void whole (struct Pair *p, int *q, struct Pair *r) { *q = 1; *p = *r; if (*q != 1) kept (); }
void unions (union Either *p, union Either *q) { p->i = 1; q->f = 2; if (p->i != 1) kept (); }
void overrun (struct Tail *p, int i) { p->items[2] = 1; p->items[i & 3] = 2; if (p->items[2] != 1) kept (); }
void called (void) { int x; keep (&x); x = 1; effect (); if (x != 1) kept (); }
void based (int *restrict p, int i) { int *q = p + (i & 1); *p = 1; *q = 2; if (*p != 1) kept (); }
void renamed (void) { global = 1; second_name = 2; if (global != 1) kept (); }
void volatiles (void) { port = 1; if (port != 1) kept (); }
void barrier (void) { global = 1; __asm__ volatile ("" : : : "memory"); if (global != 1) kept (); }
void in_loop (int n) { global = 1; for (int i = 0; i < (n & 3); i++) { if (global != 1) kept (); global = 2; } }
void after_copy (int x) { struct Pair a = { 1, 1 }, b; b = a; a.a = 2; b.a = x; if (b.a != 1) kept (); }
void exposed (void) { int x = 1; unsigned long bits = (unsigned long) &x ^ 1; global = 1; effect (); *(int *) (bits ^ global) = 2; if (x != 1) kept (); }

/* { dg-final { scan-tree-dump-times {kept \(} 15 "fre" } } */
