/* An address promises nothing, so an access through it takes no bounds or path from its spelling.  */
#include <stdio.h>
#include <stdlib.h>
#define N __attribute__((noipa))
N void use(void *p) {}
struct S { union { int head[2]; int all[4]; }; int tail; };
static int update(struct S *s, int *q) { use(0); use(0); use(0); use(0); use(0); use(0); s->all[2] = 1; *q = 2; return s->all[2]; }
N int past_the_end(struct S *s, int n) { use(&s->head[n]); return update(s, &s->all[n]); }
struct vec { int small; union { int few[2]; int many[6]; } u; int tail; };
static int *slot(struct vec *v, int i) { if (v->small) return &v->u.few[i]; return &v->u.many[i]; }
N int either_arm(struct vec *v, int i) { int *q = slot(v, i); v->u.many[4] = 1; *q = 2; return v->u.many[4]; }

/* The short array is followed by a member, so only the rule on addresses saves these.  */
union U { struct { int few[2], rest[4]; } s; int many[6]; int rows[3][2]; } g;
#define LATE use(0); use(0); use(0); use(0); use(0); use(0)
static int put(union U *u, int *q) { LATE; u->many[2] = 1; *q = 2; return u->many[2]; }
N int store(union U *u, int n) { use(&u->s.few[n]); return put(u, &u->many[n]); }
static int get(union U *u, int *q) { LATE; u->many[2] = 3; int r = *q; u->many[2] = 4; return r; }
N int load(union U *u, int n) { use(&u->s.few[n]); return get(u, &u->many[n]); }
static int put_global(int *q) { LATE; g.many[2] = 1; *q = 5; return g.many[2]; }
N int global(int n) { use(&g.s.few[n]); return put_global(&g.many[n]); }
static int *pick(union U *u, int c, int i) { if (c) return &u->s.few[i]; return &u->many[i]; }
N int hoisted(union U *u, int c, int i) { int *q = pick(u, c, i); u->many[4] = 1; *q = 6; return u->many[4]; }
static int *row(union U *u, int c, int i) { if (c) return &u->rows[1][i]; return &u->s.rest[i]; }
N int rows(union U *u, int c, int i) { int *q = row(u, c, i); u->many[5] = 1; *q = 7; return u->many[5]; }

struct A { int v[4]; float f; };
struct B { int w[4]; short s, t; };
static int *member(void *p, int c, int i) { if (c) return &((struct A *)p)->v[i]; return &((struct B *)p)->w[i]; }
N int other_struct(void *p, struct B *b, int c, int i) { int *q = member(p, c, i); b->w[1] = 1; *q = 8; return b->w[1]; }
struct P { int x, y; };
struct Ps { struct P few[1]; int gap[6]; };
struct Qs { struct P many[4]; };
static struct P *pair(void *p, int c, int i) { if (c) return &((struct Ps *)p)->few[i]; return &((struct Qs *)p)->many[i]; }
N int elements(void *p, struct Qs *all, int c, int i) { struct P *q = pair(p, c, i); all->many[2].y = 1; q->y = 9; return all->many[2].y; }

/* A character pointer reads and writes a struct that lies in another's bytes.  */
struct Arena { int used; _Alignas(8) char bytes[16]; int end; };
static char *byte(struct Arena *a, int i) { return &a->bytes[i]; }
N int character_store(struct Arena *a, struct P *p, int i) { p->x = 1; *byte(a, i) = 10; return p->x; }
struct Text { char c[4]; };
struct Outer { struct P in; int z; };
static char *letter(void *p, int i) { return &((struct Text *)p)->c[i]; }
N int character_load(void *p, struct Outer *o, int i) { o->in.x = 11; int r = *letter(p, i); o->in.x = 0; return r; }
struct Cell { char tag, mark; };
struct Cells { struct Cell at[4]; };
static char *mark(void *p, int i) { return &((struct Cells *)p)->at[i].mark; }
N int character_member(void *p, struct Outer *o, int i) { o->in.x = 0; *mark(p, i) = 12; return o->in.x; }

int main(void) {
  struct S s; struct vec v = { 0 }; union U u; void *m = calloc(1, 64); struct Arena *a = m;
  printf("%d\n", past_the_end(&s, 2)); printf("%d\n", either_arm(&v, 4));
  printf("%d\n", store(&u, 2)); printf("%d\n", load(&u, 2)); printf("%d\n", global(2));
  printf("%d\n", hoisted(&u, 0, 4)); printf("%d\n", rows(&u, 0, 3));
  printf("%d\n", other_struct(m, m, 0, 1)); printf("%d\n", elements(m, m, 0, 2));
  printf("%d\n", character_store(a, (struct P *)a->bytes, 0)); printf("%d\n", character_load(m, m, 0));
  printf("%d\n", character_member(m, m, 0));
  free(m);
}
