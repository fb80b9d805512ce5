/* A const or pure callee that converts an address to an integer exposes the object.  */
#include <stdint.h>
#include <stdio.h>
#define S __attribute__((noinline)) static
S uintptr_t number(int *p) { return (uintptr_t)p; }
S int digit(int **p, int i) { return number(*p) >> 4 * i & 15; }
static const unsigned char same[16] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 };
__attribute__((noipa)) void poke(uintptr_t a) { *(int *)a = 3; }
S int by_const(void) { int x = 1; uintptr_t u = number(&x), v = 0; for (int i = 0; i < 2 * sizeof v; i++) v |= (uintptr_t)same[u >> 4 * i & 15] << 4 * i; *(int *)v = 2; return x; }
S int by_pure(void) { int x = 1, *p = &x; uintptr_t v = 0; for (int i = 0; i < 2 * sizeof v; i++) v |= (uintptr_t)same[digit(&p, i)] << 4 * i; poke(v); return x; }
int main(void) { printf("%d %d\n", by_const(), by_pure()); }
