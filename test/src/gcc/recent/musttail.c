/* GCC 15 */
#include "check.h"
#define TAIL __attribute__ ((musttail))
struct pair { long a, b; };
int odd (unsigned n);
int even (unsigned n) { if (n == 0) return 1; TAIL return odd (n - 1); }
int odd (unsigned n) { if (n == 0) return 0; TAIL return even (n - 1); }
KEEP void twice (long *x) { *x = *x * 2 % 1000003; }
long left (long n, long x);
static long right (long n, long x) { long y = x + 1; twice (&y); TAIL return left (n, y); }
long left (long n, long x) { if (!n) return x; TAIL return right (n - 1, x); }
struct pair walk (struct pair p, long n) { if (!n) return p; TAIL return walk ((struct pair) { p.b, (p.a + p.b) % 1009 }, n - 1); }
typedef void step (long);
static step up, down, *steps[] = { up, down };
static void up (long n) { sum += 3; if (n) TAIL return steps[n % 2] (n - 1); }
static void down (long n) { sum ^= n; if (n) TAIL return steps[n % 3 == 0] (n - 1); }
int main (void)
{
  up (5000000), show ("steps");
  printf ("%d %ld %ld\n", even (5000001), left (5000000, 1), walk ((struct pair) { 0, 1 }, 5000000).a);
}
