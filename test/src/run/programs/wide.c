/* 128-bit integers, which only 64-bit targets have. */
#include <stdio.h>
typedef unsigned __int128 u128;
struct fields { int a : 3; __int128 b : 100; };
static void show(u128 x) { printf("%016llx%016llx\n", (unsigned long long)(x >> 64), (unsigned long long)x); }
int main(void) {
  volatile unsigned long long seed = 0x9e3779b97f4a7c15;
  u128 x = (u128)seed * seed;
  for (int i = 0; i < 128; i += 37) show((x << i) ^ (u128)((__int128)~x >> i) ^ x / (seed >> i / 2) ^ x % 1000000007);
  struct fields f = {1, x};
  f.b += 5;
  show(f.b);
  __int128 product;
  printf("%d %g\n", __builtin_mul_overflow((__int128)x, 3, &product), (double)x);
  show((__int128)(seed * -1e10) * -7);
  return 0;
}
