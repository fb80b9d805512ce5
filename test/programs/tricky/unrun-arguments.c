/* What a struct argument promises tells nothing where its call does not run.  */
#include <stdio.h>
#define N __attribute__((noipa))
struct in { int x, y; };
struct a { struct in in; int a; };
struct b { struct in in; float b; };
__attribute__((const, noinline)) static int sum(struct in in) { return in.x + in.y; }
/* A `struct a` at `p` would show that `*b` is elsewhere.  */
N int typed_first(void *p, struct b *b, int c) { int old = sum(*(struct in *)p); b->in.x = 5; if (c) return sum(((struct a *)p)->in) * 3 + old; return sum(*(struct in *)p) * 7 + old; }
N int typed_last(void *p, struct b *b, int c) { int old = sum(*(struct in *)p); b->in.x = 9; if (!c) return sum(*(struct in *)p) * 7 + old; return sum(((struct a *)p)->in) * 3 + old; }
int main(void) {
  struct b b = {{1, 2}, 0};
  printf("%d\n", typed_first(&b, &b, 0));
  printf("%d\n", typed_last(&b, &b, 0));
}
