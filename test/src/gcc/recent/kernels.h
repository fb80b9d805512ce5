/* Loops for the vectorizer. */
#include "check.h"
#define LOOP(NAME, T, BODY) \
  KEEP void NAME (T *restrict r, T *restrict a, T *restrict b, int n) { for (int i = 0; i < n; i++) { BODY; } } \
  KEEP void try_##NAME (void) { enum { M = 150 }; T r[M], a[M], b[M]; \
    for (int i = 0; i < M; i++) r[i] = i, a[i] = (T) 0.5 ? (int8_t) next () / (T) 4 : (T) next (), b[i] = (T) 0.5 ? (int8_t) next () : (T) next (); \
    NAME (r, a, b, M - 3); add_bytes (r, sizeof r); show (#NAME); }
#define KERNELS \
  LOOP (guarded_store, int, if (a[i] > 0) r[i] = b[i]) \
  LOOP (guarded_add, unsigned, r[i] = a[i] > 99 ? a[i] + b[i] : r[i]) \
  LOOP (guarded_divide, double, if (b[i] != 0) r[i] = a[i] / b[i]) \
  LOOP (guarded_fma, float, r[i] = a[i] < b[i] ? __builtin_fmaf (a[i], b[i], r[i]) : r[i]) \
  LOOP (all_fma, double, r[i] = __builtin_fma (a[i], b[i], r[i]) + __builtin_fma (-a[i], a[i], -b[i])) \
  LOOP (guarded_shift, uint64_t, r[i] = b[i] & 1 ? a[i] << (b[i] & 63) : a[i]) \
  LOOP (guarded_sum, unsigned, if (a[i] & 4) r[0] += b[i]) \
  LOOP (guarded_float_sum, double, if (a[i] > 0) r[0] += b[i]) \
  LOOP (two_tests, short, r[i] = (a[i] > 3 && b[i] < a[i]) || r[i] == 9 ? a[i] : -1) \
  LOOP (mixed_widths, int, ((signed char *) r)[i] = a[i] < b[i] ? ((signed char *) a)[i] : 3) \
  LOOP (average, uint8_t, r[i] = (a[i] + b[i] + 1) >> 1) \
  LOOP (high_half, short, r[i] = a[i] * b[i] >> 16) \
  LOOP (fraction, short, r[i] = ((a[i] * b[i] >> 14) + 1) >> 1) \
  LOOP (and_not, unsigned, r[i] = (a[i] & ~b[i]) + (r[i] | ~a[i])) \
  LOOP (distance, uint8_t, r[i] = a[i] > b[i] ? a[i] - b[i] : b[i] - a[i]) \
  LOOP (clamp, uint16_t, ((uint8_t *) r)[i] = a[i] > 255 ? 255 : a[i]) \
  LOOP (alternate, double, if (2 * i + 1 >= n) break; r[2 * i] = a[2 * i] - b[2 * i]; r[2 * i + 1] = a[2 * i + 1] + b[2 * i + 1]) \
  LOOP (search, int, if (a[i] == -2) { r[0] = i; break; }) \
  LOOP (any, int, r[0] |= a[i] == b[i]) \
  LOOP (last, int, if (a[i] < b[i]) r[0] = a[i]) \
  LOOP (gather, int, r[i] = a[b[i] & 127]) \
  LOOP (zeros, unsigned, r[i] = (a[i] ? __builtin_clz (a[i]) : 32) + __builtin_popcount (b[i])) \
  LOOP (divide, int, r[i] = a[i] / 7 + b[i] % 16) \
  LOOP (rounding, float, r[i] = __builtin_floorf (a[i]) + __builtin_roundf (a[i]) + __builtin_copysignf (3, b[i]) + !!__builtin_signbit (a[i])) \
  LOOP (to_long, double, r[i] = __builtin_lround (a[i]) + (long) __builtin_ceil (a[i]) + __builtin_lrint (a[i]) + __builtin_fmax (a[i], b[i]))
KERNELS
typedef int v8 __attribute__ ((vector_size (32)));
KEEP int lane (v8 *v, int i, int x) { v8 w = *v + 1; w[i] = x; *v = w; return w[7 - i]; }
KEEP void fused (double *restrict r, double *a, double *b) { for (int i = 0; i < 4; i += 2) r[i] = a[i] * b[i] - r[i], r[i + 1] = a[i + 1] * b[i + 1] + r[i + 1]; }
int main (void)
{
#undef LOOP
#define LOOP(NAME, T, BODY) try_##NAME ();
  KERNELS
  v8 v = { 1, 2, 3, 4, 5, 6, 7, 8 }; double r[] = { 1, 2, 3, 4 }, a[] = { 5, 6, 7, 8 };
  for (int i = 0; i < 8; i++) add (lane (&v, i, i * 9));
  fused (r, a, a), add_bytes (r, sizeof r), show ("lanes");
}
