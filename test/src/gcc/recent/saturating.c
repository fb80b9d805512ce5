/* GCC 11 */
#include "check.h"
#define UNSIGNED(T) \
  KEEP T add_##T (T a, T b) { T s = a + b; return s | -(T) (s < a); } \
  KEEP T sub_##T (T a, T b) { return a > b ? a - b : 0; } \
  KEEP T cut_##T (uint64_t a) { return (T) a | -(T) (a > (T) -1); } \
  KEEP T mul_##T (T a, T b) { unsigned __int128 p = (unsigned __int128) a * b; return p > (T) -1 ? (T) -1 : p; } \
  KEEP void adds_##T (T *restrict r, T *a, T *b) { EACH { T s = a[i] + b[i]; r[i] = s | -(T) (s < a[i]); } } \
  KEEP void subs_##T (T *restrict r, T *a, T *b) { EACH r[i] = a[i] > b[i] ? a[i] - b[i] : 0; } \
  void try_##T (void) { T a[N], b[N], r[N]; EACH a[i] = next (), b[i] = next (); \
    EACH add (add_##T (a[i], b[i])), add (sub_##T (a[i], b[i])), add (cut_##T (next ())), add (mul_##T (a[i], b[i])); \
    adds_##T (r, a, b); add_bytes (r, sizeof r); subs_##T (r, a, b); add_bytes (r, sizeof r); show (#T); }
#define SIGNED(T, MIN, MAX) \
  static inline T plus_##T (T a, T b) { T s; return __builtin_add_overflow (a, b, &s) ? a < 0 ? MIN : MAX : s; } \
  static inline T minus_##T (T a, T b) { T s; return __builtin_sub_overflow (a, b, &s) ? a < 0 ? MIN : MAX : s; } \
  KEEP T cut_##T (int64_t a) { T t = a; return MIN <= a && a <= MAX ? t : a < 0 ? MIN : MAX; } \
  KEEP void adds_##T (T *restrict r, T *a, T *b) { EACH r[i] = plus_##T (a[i], b[i]); } \
  KEEP void subs_##T (T *restrict r, T *a, T *b) { EACH r[i] = minus_##T (a[i], b[i]); } \
  void try_##T (void) { T a[N], b[N], r[N]; EACH a[i] = next (), b[i] = next (), add (cut_##T (next ())); \
    adds_##T (r, a, b); add_bytes (r, sizeof r); subs_##T (r, a, b); add_bytes (r, sizeof r); show (#T); }
UNSIGNED (uint8_t) UNSIGNED (uint16_t) UNSIGNED (uint32_t) UNSIGNED (uint64_t)
SIGNED (int8_t, INT8_MIN, INT8_MAX) SIGNED (int16_t, INT16_MIN, INT16_MAX) SIGNED (int32_t, INT32_MIN, INT32_MAX)
int main (void)
{
  try_uint8_t (), try_uint16_t (), try_uint32_t (), try_uint64_t ();
  try_int8_t (), try_int16_t (), try_int32_t ();
}
