/* Trampolines, several of one function at once, and jumps out of nested functions. */
#include <stdio.h>
#include <stdlib.h>

static int first_sorted (int *values, int count, int direction)
{
  int compare (const void *a, const void *b) { return direction * (*(int *) a - *(int *) b); }
  qsort (values, count, sizeof (int), compare);
  return values[0];
}

typedef int Thunk (void);
static int one (void) { return 1; }
static int two (void) { return 2; }
static int rotate (int depth, Thunk *a, Thunk *b)
{
  int next (void) { return depth * 10 + a (); }
  return depth == 0 ? a () * 1000 + b () : rotate (depth - 1, b, next);
}

static double mixed (int n)
{
  double add (char c, long double l, float f) { return c + l + f + n; }
  double (*volatile pointer) (char, long double, float) = add;
  return pointer (1, 2, 3);
}

/* The jump must reach the call that made the pointer, and not the innermost. */
static int unwind (int depth, void (*leave) (int))
{
  __label__ positive, negative;
  void jump (int sign) { if (sign > 0) goto positive; goto negative; }
  if (depth == 0) leave (-1);
  return unwind (depth - 1, depth == 3 ? jump : leave) + 100;
positive:
  return depth;
negative:
  return -depth;
}

static int repeat (int times)
{
  __label__ again;
  int round = 0, sum = 0;
  void go_back (void) { goto again; }
again:
  sum += round;
  if (++round < times) go_back ();
  return sum;
}

int main (void)
{
  int values[] = { 2, 9, 4 };
  printf ("%d %d %g\n", first_sorted (values, 3, -1), rotate (5, one, two), mixed (4));
  printf ("%d %d\n", unwind (5, 0), repeat (5));
}
