/* A trailing array reaches to the next member of the structs around it, also in a union.  */
#include <stdio.h>
#define N __attribute__((noipa))
struct list { int n; int items[1]; };
struct box { union { struct list l; int room[8]; } u; int tail; } g;
N int store(struct box *b, int i) { b->u.room[3] = 1; b->u.l.items[i] = 2; return b->u.room[3]; }
N int load(struct box *b, int i) { b->u.room[3] = 3; int r = b->u.l.items[i]; b->u.room[3] = 0; return r; }
N int global(int i) { g.u.room[3] = 1; g.u.l.items[i] = 4; return g.u.room[3]; }
N int local(int i) { struct box b; b.u.room[3] = 5; return b.u.l.items[i]; }
N int loop(struct box *b, int n) { int s = 0; b->u.room[3] = 0; for (int i = 0; i < n; i++) { b->u.l.items[i] = 6; s += b->u.room[3]; } return s; }
__attribute__((noinline)) static void set(struct box *b, int i) { b->u.l.items[i] = 7; }
N int callee(struct box *b, int i) { b->u.room[3] = 1; set(b, i); return b->u.room[3]; }
N int cleared(struct box *b, int i) { b->u.room[3] = 8; b->u.l = (struct list){ 0 }; return b->u.l.items[i]; }
struct deep { int head; struct { int pad; union { struct { int k; struct list l; } in; int room[8]; } u; } mid; int tail; };
N int nested(struct deep *d, int i) { d->mid.u.room[4] = 1; d->mid.u.in.l.items[i] = 9; return d->mid.u.room[4]; }
struct boxes { struct box at[2]; int end; };
N int element(struct boxes *b, int i) { b->at[1].u.room[3] = 1; b->at[1].u.l.items[i] = 10; return b->at[1].u.room[3]; }
struct flexible { struct { int n; int items[0]; } head; int room[4]; int tail; };
N int in_the_middle(struct flexible *f, int i) { f->room[2] = 1; f->head.items[i] = 11; return f->room[2]; }
/* Two arms that differ only in the bounds of an inner array.  */
struct rows { union { struct { int few[2], rest[4]; } s; struct { int many[6]; } t; } at[2]; int end; };
static int arms(struct rows *r, int c, int k, int i) { int x; if (c) x = r->at[k].s.few[i]; else x = r->at[k].t.many[i]; return x; }
static int swapped(struct rows *r, int c, int k, int i) { int x; if (!c) x = r->at[k].t.many[i]; else x = r->at[k].s.few[i]; return x; }
N int merged(struct rows *r, int c, int i) { r->at[0].t.many[4] = 12; int x = arms(r, c, 0, i) + swapped(r, c, 0, i); r->at[0].t.many[4] = 0; return x; }
int main(void) {
  struct box b; struct deep d; struct boxes bs; struct flexible f; struct rows r = { 0 };
  printf("%d\n", store(&b, 2)); printf("%d\n", load(&b, 2)); printf("%d\n", global(2)); printf("%d\n", local(2));
  printf("%d\n", loop(&b, 4)); printf("%d\n", callee(&b, 2)); printf("%d\n", cleared(&b, 2));
  printf("%d\n", nested(&d, 2)); printf("%d\n", element(&bs, 2)); printf("%d\n", in_the_middle(&f, 2));
  printf("%d\n", merged(&r, 0, 4));
}
