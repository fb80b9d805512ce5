/* GCC 14 -mbmi -mlzcnt -mpopcnt */
#include "check.h"
#define COUNTS(NAME, U, S) KEEP void NAME (U x) { \
  add (__builtin_clzg (x, -5)), add (__builtin_ctzg (x, 999)), add (__builtin_popcountg (x)), add (__builtin_parityg (x)); \
  add (__builtin_ffsg ((S) x)), add (__builtin_clrsbg ((S) x)), add (__builtin_stdc_bit_width (x)); \
  add (__builtin_stdc_leading_zeros (x)), add (__builtin_stdc_first_trailing_one (x)), add (__builtin_stdc_has_single_bit (x)); \
  if (__builtin_clzg (x, -1) < 0) add (7); if (x) add (__builtin_clzg (x) + __builtin_ctzg (x)); }
COUNTS (of8, uint8_t, int8_t) COUNTS (of32, uint32_t, int32_t) COUNTS (of64, uint64_t, int64_t)
COUNTS (of128, unsigned __int128, __int128) COUNTS (of19, unsigned _BitInt(19), _BitInt(19))
COUNTS (of100, unsigned _BitInt(100), _BitInt(100)) COUNTS (of300, unsigned _BitInt(300), _BitInt(300))
KEEP int guarded (unsigned x) { return x ? __builtin_ctz (x) : 32; }
KEEP int looped (uint64_t x) { int n = 0; while (x) x >>= 1, n++; return n; }
KEEP int single (uint64_t x) { return __builtin_popcountll (x) == 1; }
KEEP int at_most_one (unsigned x) { return __builtin_popcount (x) <= 1; }
int main (void)
{
  EACH { uint64_t x = next (); of8 (x), of32 (x), of64 (x), of19 (x), of128 ((unsigned __int128) x << i * 3);
    of100 ((unsigned _BitInt(100)) x << i * 2), of300 ((unsigned _BitInt(300)) x << i * 8);
    add (guarded (x)), add (looped (x)), add (single (x)), add (at_most_one (x)); }
  show ("counts");
}
