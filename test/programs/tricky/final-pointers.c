/* A pointer that a loop has moved to its limit still derives from where it started.  */
#include <stdio.h>
#define KEEP __attribute__((noipa))
KEEP int until(char *restrict a, char *end) { char *p = a; a[3] = 0; do p++; while (p != end); p[-1] = 1; return a[3]; }
KEEP int below(char *restrict a, char *end) { char *p = a; if (a >= end) return 7; a[3] = 0; while (p < end) p++; p[-1] = 1; return a[3]; }
KEEP int down(char *restrict a, char *start) { char *p = a; a[-3] = 0; do p--; while (p != start); p[1] = 1; return a[-3]; }
KEEP int indexed(char *restrict a, char *end) { char *p; unsigned long i = 0; a[3] = 0; do p = a + ++i; while (p != end); p[-1] = 1; return a[3]; }
KEEP int wide(int *restrict a, int *end) { int *p = a; a[3] = 0; do p++; while (p != end); p[-1] = 1; return a[3]; }
int main(void) {
  char b[8];
  int w[8];
  printf("%d %d %d", until(b, b + 4), below(b, b + 4), down(b + 4, b));
  printf(" %d %d\n", indexed(b, b + 4), wide(w, w + 4));
}
