/* Bit-fields, unions, packed and empty structs, and aggregates that are passed and returned. */
int printf(const char *, ...);
struct flags { unsigned a : 3; signed b : 5; int : 0; _Bool c : 1; long long d : 40; int : 2; unsigned e : 8; };
struct __attribute__((packed)) tight { char c; int i; unsigned long long wide : 61; short s; };
struct empty {};
enum colour { RED, GREEN = 5, BLUE = -1 };
struct outer { union { int i; float f; char bytes[4]; }; struct { short x, y; }; enum colour colour : 4; struct empty none; int tail[0]; };
struct node { struct node *next; struct pair (*make)(struct node); };
struct pair { long first; double second; struct node nodes[2]; };
typedef int loose_int __attribute__((aligned(1), may_alias));
struct flags shared = { 5, -3, 1, -123456789012, 200 };

__attribute__((noipa)) struct pair make(struct node node) { return (struct pair){ 7, 1.5, { node } }; }
__attribute__((noipa)) struct empty nothing(struct empty e) { return e; }
__attribute__((noipa)) int same(struct flags *p, struct flags *q) { return p->a == q->a && p->b == q->b && p->a != 2; }
__attribute__((noipa)) void set(struct flags *p, int n) { p->a = n; p->b = n >> 3; p->d += n; p->c = n; p->e++; }
__attribute__((noipa)) int unaligned(char *p) { return *(loose_int *) (p + 1); }

int main(void) {
  struct flags copy = shared;
  set(&copy, 77);
  struct tight tight = { 1, 2, 3, 4 };
  tight.wide -= 4;
  struct outer outer = { .f = 1.0f, .y = 9, .colour = BLUE };
  struct node node = { &node, make };
  struct pair pair = node.make(node);
  char text[16] = "abcdef", exact[3] = "xyz";
  int zeros[40] = { [7] = 1 };
  nothing(outer.none);
  printf("%d %d %lld %d %d %llu\n", copy.a, copy.b, (long long) copy.d, copy.e, same(&copy, &shared), (unsigned long long) tight.wide);
  printf("%x %d %d %ld %d\n", outer.i, outer.bytes[3], outer.colour, pair.first, pair.nodes[0].next == &node);
  printf("%x %.3s %d\n", unaligned(text), exact, zeros[shared.a + 2]);
  return 0;
}
