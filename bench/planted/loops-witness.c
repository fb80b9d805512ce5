#include "witness.h"
extern int total;
void tick (void) { show (total); total ^= 1; }
int use (int *p) { return *p + 1; }
void scale (int *, const int *, int), count (const int *, int), ticks (int), last (const short *, int);
void smear (char *, int), copy (int *, const int *, int), pattern (int *, int), sparse (int *, int);
void backwards (int *, int), strobe (int);
int ratio (int, int, int), guarded (int, const int *), wipe (int *, int), chain (int, int *), passes (int);
unsigned alternate (unsigned), mixed (unsigned);

#define WITH_ARRAY(call) \
  do { int a[32]; for (int i = 0; i < 32; i++) a[i] = i + 1; call; bytes (a, sizeof a); } while (0)

int witness (void)
{
  for (int n = 0; n < 12; n++)
    {
      short s[12] = { 1, 2, 3, 4, 9, 6 };
      char text[16] = "abcdefghijklmno";
      WITH_ARRAY (scale (a, a + 1, n)); WITH_ARRAY (copy (a + 1, a, n));
      WITH_ARRAY (pattern (a, n)); WITH_ARRAY (sparse (a, n)); WITH_ARRAY (backwards (a + 12, n));
      WITH_ARRAY (show (wipe (a, n))); WITH_ARRAY (show (chain (n, a)));
      show (ratio (n, 9, n % 3)); show (guarded (n, 0)); show (guarded (n, &n));
      total = 3; count (&total, n > 0); ticks (n); last (s, n); show (total);
      smear (text, n); bytes (text, 16); strobe (n);
      show (alternate (n * 5)); show (mixed (n * 5)); show (passes (n));
    }
  return 0;
}
