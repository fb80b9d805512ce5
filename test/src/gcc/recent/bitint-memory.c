/* GCC 14 */
#include "check.h"
struct fields { char c; _BitInt(200) a : 150; unsigned _BitInt(200) b : 3; _BitInt(70) d : 66; _BitInt(9) e; _BitInt(300) f; };
struct fields global = { 1, -123456789012345678901234567890123456wb, 5, -7, -200, 1wb };
unsigned _BitInt(190) table[3] = { 0x3fffffffffffffffffffffffffffffffffffffffffffffffuwb, 2, 0x123456789abcdef0123456789abcdef012345uwb };
KEEP void add300 (_BitInt(300) x) { for (int i = 0; i < 300; i += 60) add (x >> i); }
KEEP struct fields step (struct fields s, int n) { s.a = s.a / 3 + n; s.b += n; s.d -= s.a % 1000; s.e /= 2; s.f = s.f * 1000003 + s.a % 77; return s; }
KEEP unsigned _BitInt(4096) factorial (int n) { unsigned _BitInt(4096) p = 1; while (n) p *= n--; return p; }
KEEP unsigned _BitInt(1) flip (unsigned _BitInt(1) x) { return x + 1uwb; }
int main (void)
{
  for (int i = 0; i < 9; i++)
    { global = step (global, i); add300 (global.a), add300 (global.b), add300 (global.d), add300 (global.e), add300 (global.f); add300 (table[i % 3] += table[(i + 1) % 3]); add (flip (i)); }
  show ("fields");
  int digits = 0, total = 0;
  for (unsigned _BitInt(4096) p = factorial (300); p; p /= 10) digits++, total += p % 10;
  printf ("%d %d %d %d\n", digits, total, (int) sizeof (struct fields), (int) _Alignof (_BitInt(128)));
}
