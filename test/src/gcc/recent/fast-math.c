/* GCC 11 -O3 -ffast-math -march=skylake */
#include "check.h"
#include <math.h>
KEEP void scalars (double x, float y) { add (lround (x)), add ((long) floor (x)), add ((int) ceilf (y)), add (llrint (x)), add (fmod (x, 4) * 4), add (remainder (x, 2) * 4 + 99),
  add (round (x) + 99), add (fmin (x, y) + 99), add (signbit (x) != 0), add (ldexp (fabs (x), (int) y & 3)), add (nearbyint (x) + 99), add (ilogb (y * y + 1)), add (x * copysign (1, y) + 99); }
KEEP void extended (long double x) { add (lrintl (x)), add ((long) floorl (x)), add (truncl (x) + 99), add (sqrtl (x * x)), add (signbit (x) != 0), add (lroundl (x)); }
KEEP float largest (float *a) { float m = -99; EACH m = fmaxf (m, a[i]); return m; }
KEEP double indirect (double *a, int *at, int n) { double s = 0; for (int i = 0; i < n; i++) s += a[at[i]]; return s; }
KEEP void picked (float *restrict r, float *a, int *at, int n) { for (int i = 0; i < n; i++) if (at[i] & 1) r[i] = a[at[i]]; }
KEEP int dot (int8_t *a, uint8_t *b, int n) { int s = 0; for (int i = 0; i < n; i++) s += a[i] * b[i] + __builtin_abs (b[i] - b[n - 1 - i]); return s; }
KEEP void swapped (uint32_t *a, int n) { for (int i = 0; i < n; i++) a[i] = __builtin_bswap32 (a[i]); }
int main (void)
{
  double a[N]; float b[N], r[N] = { 0 }; int at[N];
  EACH a[i] = (int8_t) next () / 4.0 + 0.25 * (i & 1), b[i] = (int8_t) next () / 2.0f + 0.25f, at[i] = next () % N;
  EACH if (a[i] >= 0) scalars (a[i], b[i]), extended (a[i]);
  show ("scalars");
  add (largest (b) * 4), add (indirect (a, at, N) * 4 + 9999), picked (r, b, at, N), add_bytes (r, sizeof r);
  add (dot ((void *) a, (void *) b, 140)), swapped ((void *) at, N), add_bytes (at, sizeof at), show ("vectors");
}
