/* GCC 14 -std=gnu23 */
#include "check.h"
#include <stdarg.h>
#include <stddef.h>
#include <stdckdint.h>
enum small : unsigned char { A = 200, B };
enum large : long { C = -5000000000 };
constexpr int K = 6;
struct holder { nullptr_t none; bool flag; enum small e; } held = { nullptr, true, B };
KEEP nullptr_t pass (nullptr_t p) { return p; }
KEEP int total (...) { va_list l; va_start (l); int s = va_arg (l, int); s += va_arg (l, double); s += va_arg (l, char *) == nullptr; va_end (l); return s; }
KEEP int pick (int x, int) { switch (x) { case 1: x++; [[fallthrough]]; case 2: return x; default: unreachable (); } }
KEEP int square (int x) [[unsequenced]] { return x * x; }
static int calls;
KEEP bool positive (int x) { calls++; return x > 0; }
KEEP int assuming (int x, int *p) { [[gnu::assume (x > 0 && x < 100)]]; [[gnu::assume (positive (x))]]; __attribute__ ((assume (++*p == 4))); return x / 4 + *p; }
int main ()
{
  auto n = pass (held.none); nullptr_t many[2] = {}; int *p = n, three = 3, r; int vla[square (2)] = {};
  typeof (n) *at = &many[1];
  printf ("%d %d %d %d\n", p == nullptr, !pass (*at), (bool) n, (int) sizeof held);
  printf ("%d %ld %d %d %d\n", held.e + K, (long) C, total (4, 2.5, nullptr), pick (1, 0), vla[3] + 0b1'01);
  printf ("%d ", assuming (40, &three)); printf ("%d %d %s\n", calls, ckd_mul (&r, 1 << 20, square (99)), (const char *) u8"é");
  printf ("%d %d\n", __builtin_issignaling (__builtin_nans ("") + 0 * 0 ? (double) three : 1), (static int[]) { 1, 2 }[1]);
}
