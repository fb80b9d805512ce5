/* A store of the bits that memory already holds may still change its type.  */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define N __attribute__((noipa))
struct A { int x; float f; };
struct B { int y; short s, t; };
union U { struct A a; struct B b; } u, many[2];
struct { int head; union U u; } outer;
static void set(struct A *a) { a->x = 1; }
static void set_to(struct A *a, int v) { a->x = v; }
N int global(struct B *q) { q->y = 5; set(&u.a); u.b.y = 1; return q->y; }
N int variable(struct B *q, int v) { q->y = 5; set_to(&u.a, v); u.b.y = v; return q->y; }
N int nested(struct B *q) { q->y = 5; set(&outer.u.a); outer.u.b.y = 1; return q->y; }
N int element(struct B *q) { q->y = 5; set(&many[1].a); many[1].b.y = 1; return q->y; }
N int pointer(union U *p, struct B *q) { q->y = 5; set(&p->a); p->b.y = 1; return q->y; }
N int reloaded(struct B *q) { q->y = 5; set(&u.a); int v = u.b.y; u.b.y = v; return q->y; }
N int unseen(union U *p, struct A *a, struct B *q) { q->y = 5; set(a); int v = p->b.y; p->b.y = v; return q->y; }
static void copy(union U *to, union U *from) { to->b = from->b; }
N int self_copy(union U *p, struct A *a, struct B *q) { q->y = 5; set(a); copy(p, p); return q->y; }
N int bytes(struct B *q) { int one = 1; q->y = 5; set(&u.a); memcpy(&u, &one, 4); return q->y; }
N int plain(struct A *a, int *p, struct B *q) { q->y = 5; a->x = 1; int v = *p; *p = v; return q->y; }
struct In { int v; };
struct V { struct In in; float f; };
struct W { struct In in; short s, t; };
N int reused(void *m, struct V *v) { v->in.v = 5; *(struct W *)m = (struct W){}; ((struct In *)m)->v = 0; return v->in.v; }
int main(void) {
  union U l; void *m = calloc(1, 8);
  printf("%d\n", global(&u.b)); printf("%d\n", variable(&u.b, 2)); printf("%d\n", nested(&outer.u.b));
  printf("%d\n", element(&many[1].b)); printf("%d\n", pointer(&l, &l.b)); printf("%d\n", reloaded(&u.b));
  printf("%d\n", unseen(&l, &l.a, &l.b)); printf("%d\n", self_copy(&l, &l.a, &l.b)); printf("%d\n", bytes(&u.b));
  printf("%d\n", plain(m, m, m)); printf("%d\n", reused(m, m)); free(m);
}
