/* Vectors, complex numbers, overflow checks, and loops that GCC vectorizes. */
int printf(const char *, ...);
typedef int v4si __attribute__((vector_size(16)));
typedef float v4sf __attribute__((vector_size(16)));
typedef unsigned char v16qi __attribute__((vector_size(16)));
typedef short v2hi __attribute__((vector_size(4)));
int a[64], b[64];
short narrow[64];
unsigned char left[64], right[64];
float real[64];
double wide[64];

__attribute__((noipa)) v4si vectors(v4si x, v4si y, int lane) {
  v4si z = __builtin_shuffle(x, y, (v4si){ 0, 5, 2, 7 }) + (x < y) + (x << 1) + (y >> x);
  z[1] = lane;
  z[lane] += ((v16qi) y)[4];
  v4sf f = __builtin_convertvector(z, v4sf) / 2.0f;
  return __builtin_convertvector(f, v4si) + (v4si){ lane, (int) (v2hi){ 1, lane } };
}
__attribute__((noipa)) _Complex double turn(_Complex double z, _Complex float w, _Complex int i) {
  __real__ z += 1;
  i *= i;
  return z == w ? z : ~z * w / 2 + __imag__ i;
}
__attribute__((noipa)) int checks(int x, unsigned long long y) {
  int sum;
  unsigned long long product;
  unsigned rotated = (unsigned) x << 5 | (unsigned) x >> 27;
  return __builtin_add_overflow(x, 1, &sum) + __builtin_mul_overflow(y, y, &product) * 2 + (rotated & 15) + __builtin_popcountll(y) + y / 7 % 10;
}
__attribute__((noipa)) int floats(double x, float y) {
  return __builtin_isunordered(x, y) + __builtin_islessgreater(x, y) * 2 + !__builtin_isless(x, y) * 4 + (int) __builtin_fabs(x);
}
__attribute__((noipa)) int loops(void) {
  int total = 0, most = 0;
  for (int i = 0; i < 64; i++) a[i] = i * 3 - 20, left[i] = i * 5, right[i] = 200 - i;
  for (int i = 0; i < 64; i++) narrow[i] = a[i] > 7 ? a[i] : -a[i];
  for (int i = 0; i < 64; i++) b[i] = narrow[i] * narrow[63 - i];
  for (int i = 0; i < 64; i++) total += narrow[i] * narrow[i];
  for (int i = 0; i < 64; i++) total += __builtin_abs(left[i] - right[i]);
  for (int i = 0; i < 64; i++) real[i] = b[i] / 3, wide[i] = a[i];
  for (int i = 0; i < 64; i++) a[i] = wide[i] + real[i];
  for (int i = 0; i < 64; i++) most = a[i] > most ? a[i] : most;
  return total + most;
}

int main(void) {
  v4si v = vectors((v4si){ 1, 2, 3, 4 }, (v4si){ 40, 30, 2, 10 }, 2);
  _Complex double z = turn(1 + 2i, 3 - 1i, 2 + 1i);
  printf("%d %d %d %d %g %g\n", v[0], v[1], v[2], v[3], __real__ z, __imag__ z);
  printf("%d %d %d\n", checks(0x7fffffff, 1ULL << 40), floats(-2.5, 1), loops());
#ifdef __SIZEOF_INT128__
  volatile unsigned __int128 huge = (unsigned __int128) 0xfedcba9876543210 << 64 | 5;
  printf("%llx\n", (unsigned long long) (huge / 3 >> 60));
#endif
  return 0;
}
