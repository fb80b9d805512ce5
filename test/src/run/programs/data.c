/* Integers, bit-fields, aggregates, vectors and complex numbers. */
#include <complex.h>
#include <stdio.h>
#include <string.h>
#define KEEP __attribute__((noipa))
struct __attribute__((packed)) bits { unsigned a : 3; long long b : 62; int c : 5; unsigned long long d : 40; };
struct big { char name[70]; double weight; };
struct open { int count; short items[]; } open = {3, {7, 8, 9}};
union pun { float f; unsigned u; unsigned char b[4]; };
typedef int v4 __attribute__((vector_size(16)));
typedef float f4 __attribute__((vector_size(16)));
static int table[5] = {[1 ... 3] = 4}, *middle = &table[2];
extern int other_name[5] __attribute__((alias("table")));
short narrow[64]; int wide[64]; float real[64]; unsigned char bytes[64], more[64];

KEEP struct big heavier(struct big x, double by) { x.weight *= by; x.name[69] = 'z'; return x; }
KEEP v4 mix(v4 a, v4 b) { return __builtin_shuffle(a, b, (a > b) + a) * 3 >> 1; }
KEEP double complex ratio(double complex a, double complex b) { return a * a / b; }
KEEP long double third(long double x) { return x / 3 + 0.1L; }
KEEP int loops(void) {
  int sum = 0, distance = 0;
  for (int i = 0; i < 64; i++) narrow[i] = i * 77 - 900, bytes[i] = i * 9, more[i] = i * 31;
  for (int i = 0; i < 64; i++) wide[i] = narrow[i] > 5 ? narrow[i] * 3 : -1;
  for (int i = 0; i < 64; i++) real[i] = wide[i] * 0.5f;
  for (int i = 0; i < 64; i++) sum += narrow[i] * narrow[63 - i];
  for (int i = 0; i < 64; i++) distance += __builtin_abs(bytes[i] - more[i]);
  return sum + distance + (int)real[40];
}

int main(void) {
  volatile int five = 5;
  struct bits s = {five, -five, -3, 1ULL << 39};
  s.a += 4, s.b *= 1000000007, s.d <<= 1;
  printf("%d %lld %d %llu\n", s.a, (long long)s.b, s.c, (unsigned long long)s.d + 1);
  struct big x = heavier((struct big){"anvil", 2.5}, five);
  printf("%s %c %g %d %d %d\n", x.name, x.name[69], x.weight, open.items[five - 3], *middle, other_name[4]);
  union pun p = {five / 3.0f};
  printf("%x %d\n", p.u, p.b[3]);
  v4 v = mix((v4){five, 1, 6, -2}, (v4){0, 7, 3, 9});
  f4 f = __builtin_convertvector(v, f4) / 4;
  printf("%d %d %d %d %g\n", v[0], v[1], v[2], v[five - 2], f[2]);
  double complex z = ratio(five + 2 * I, 1 - I);
  printf("%g %g %.20Lg %La\n", creal(z), cimag(z), third(five), third(1));
  int r; long long q; unsigned char c;
  int over = __builtin_mul_overflow(five, 1 << 30, &r) + 2 * __builtin_add_overflow(five, -1ULL, &q) + 4 * __builtin_sub_overflow(9, five, &c);
  printf("%d %d %lld %d\n", over, r, q, c);
  printf("%d %d %d %d %llx\n", __builtin_clz(five), __builtin_ctzll(five * 8LL), __builtin_popcount(-five), __builtin_clrsb(-five), (unsigned long long)__builtin_bswap64(five));
  int counter = five, expected = 8;
  __sync_fetch_and_add(&counter, 3);
  int swapped = __atomic_compare_exchange_n(&counter, &expected, 1, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
  int bit = (__atomic_fetch_or(&counter, 4, __ATOMIC_RELAXED) & 4) != 0;
  int zero = __atomic_sub_fetch(&counter, 5, __ATOMIC_RELAXED) == 0;
  printf("%d %d %d %d %d\n", swapped, bit, zero, counter, loops());
  return five + 37;
}
