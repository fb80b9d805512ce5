/* With an argument, `malloc` only names the deallocator. It promises no fresh memory.  */
#include <stdio.h>
#include <stdlib.h>
#define N __attribute__((noipa))
struct object { int refs, value; } shared;
void unref(struct object *o) { o->refs--; }
__attribute__((malloc(unref, 1))) N struct object *ref(struct object *o) { o->refs++; return o; }
__attribute__((malloc(unref))) N struct object *instance(void) { return &shared; }
__attribute__((malloc(free))) N int *same(int *p) { return p; }
N int parameter(struct object *o) { struct object *r = ref(o); o->value = 1; r->value = 2; unref(r); return o->value; }
N int global(void) { struct object *r = instance(); shared.value = 1; r->value = 3; return shared.value; }
N int twice(void) { struct object *a = instance(), *b = instance(); a->value = 1; b->value = 4; return a->value; }
N int local(void) { struct object o = { 0, 5 }, *r = ref(&o); o.value = 6; return r->value; }
N int library(int *p) { int *q = same(p); *p = 7; int r = *q; *p = 0; return r; }
int main(void) {
  struct object o = { 1, 0 }; int *p = malloc(4);
  printf("%d\n", parameter(&o)); printf("%d\n", global()); printf("%d\n", twice()); printf("%d\n", local());
  printf("%d\n", library(p)); free(p);
}
