/* A goto starts a second life of a local, which may share the address that the first computed.  */
#include <stdio.h>
#include <stdlib.h>
__attribute__((noipa)) void set(int *p) { *p = 7; printf("%d\n", *p); }
__attribute__((noipa, noreturn)) void as_integer(int c) {
  { int x[4]; set((int *) ((long) x + 4 * c)); if (c) goto out; again: set((int *) ((long) x + 4 * c)); exit(0); }
out:
  puts("out");
  goto again;
}
int main(int c, char **v) {
  { int x[4]; set(&x[c]); if (c) goto out; again: set(&x[c]); as_integer(c); }
out:
  puts("out");
  goto again;
}
