/* Under -ftrivial-auto-var-init=pattern a variable that nothing sets has known bytes.  */
#include <stdio.h>
struct padded { char c; long l; };
__attribute__((noipa)) void show(void *p, int n) { for (int i = 0; i < n; i++) printf("%02x", ((unsigned char *)p)[i]); puts(""); }
static int inlined(int c) { int x; if (c > 5) x = 1; return x; }
int main(int argc, char **argv) {
  int a; show(&a, 4);
  struct padded p; show(&p, 16);
  char varying[argc + 3]; show(varying, 4);
  char big[300]; show(big + 290, 10);
  union { short s; float f; } u; show(&u, 4);
  int __attribute__((vector_size(16))) v; show(&v, 16);
  int b; _Bool t; double d; void *q; struct padded z; struct { int x : 3; } bits; enum { ONE } e; __int128 wide;
  printf("%x %d %a %lx %lx %d %x %lx\n", b, t, d, (long)q, z.l, bits.x, e, (long)(wide >> 64));
  printf("%x\n", inlined(argc));
  for (int i = 0; i < 2; i++) { int again; printf("%x\n", again); again = i; }
}
