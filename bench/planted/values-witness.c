#include "witness.h"
void note (int x) { show (x); }
int rest (int), quarter (int), wrap (unsigned), size (int), flag (int), narrow (int), cap (int);
int floor_at (int), fold_up (int), weight (int), adds (int, int), exits (int, int), low (int, int);
int widen (signed char), tails (int, int), ops (int, int, int);
void outside (int), bits (unsigned), both (int, int);
double least (double, double), magnitude (double), zero (double);

static void real (double x) { if (x != x) show (-1); else bytes (&x, sizeof x); }

int witness (void)
{
  static const double reals[] = { 0.0, -0.0, 1, -2, __builtin_nan (""), __builtin_inf () };
  for (int x = -130; x <= 1001; x++)
    {
      show (rest (x)); show (quarter (x)); show (wrap (x)); show (size (x)); show (flag (x));
      show (narrow (x)); show (cap (x)); show (floor_at (x)); show (fold_up (x)); show (weight (x));
      show (adds (5, x)); show (exits (x, 1)); show (low (x & 1, x)); show (widen (x));
      show (tails (x, 4)); show (ops (x, 3, 6));
      outside (x); bits (x); both (12, x);
    }
  for (int i = 0; i < 36; i++)
    {
      real (least (reals[i / 6], reals[i % 6])); real (magnitude (reals[i % 6])); real (zero (reals[i % 6]));
    }
  return 0;
}
