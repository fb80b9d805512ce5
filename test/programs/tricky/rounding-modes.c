/* Under -frounding-math an operation gives what the mode at its own place says.  */
#include <fenv.h>
#include <math.h>
#include <stdio.h>
#define N __attribute__((noipa))
#define UP fesetround(FE_UPWARD)
#define DOWN fesetround(FE_DOWNWARD)
#define BOTH(type, expression) UP; volatile type up = expression; DOWN; volatile type down = expression; return up > down
N int quotient(double a, double b) { BOTH(double, a / b); }
N int constants(void) { BOTH(double, 1.0 / 3.0); }
N int narrowed(double a) { BOTH(float, a); }
N int from_integer(long a) { BOTH(double, a); }
N int rounded(double a) { BOTH(double, nearbyint(a)); }
N int to_integer(double a) { BOTH(long, lrint(a)); }
N int root(double a) { BOTH(double, sqrt(a)); }
N int fused(double a, double b) { BOTH(double, fma(a, b, b)); }
typedef double pair __attribute__((vector_size(16)));
N int lanes(pair a, pair b) { BOTH(double, (a / b)[1]); }
__attribute__((noinline)) static int third(int a) { return (float)a / 3 * 3 >= a; }
N int const_callee(int a) { BOTH(int, third(a)); }
double divisor = 3;
__attribute__((noinline)) static double part(double a) { return a / divisor; }
N int pure_callee(double a) { BOTH(double, part(a)); }
N int partly(double a, double b, int c) { volatile double up = 0; UP; if (c) up = a / b; DOWN; return up > a / b; }
N int both_arms(double a, double b, int c) { double r; UP; volatile double up = a / b; if (c) { DOWN; r = a / b; } else r = a / b + 1; return up > r; }
N int loop(double a, double b, int n) { volatile double r[2]; UP; for (int i = 0; i < n; i++) { r[i] = a / b; DOWN; } return r[0] > r[1]; }
N int loop_call(int a, int n) { volatile int r[2]; UP; for (int i = 0; i < n; i++) { r[i] = third(a); DOWN; } return r[0] > r[1]; }
N int in_step(double a, double b, int n) { double x = a, y = a; for (int i = 0; i < n; i++) { UP; x /= b; DOWN; y /= b; } return x > y; }
N int sunk(double a, double b, int c) { UP; double up = a / b; DOWN; if (c) return up > 1.0 / b; return 0; }
N int chosen(double a, double b, int c) { UP; double up = a / b; DOWN; double down = a / b; return (c ? up : down) > down; }
N int negated(double a, double b) { UP; double up = a / b; DOWN; volatile double minus = -up; return -minus > 1.0 / b; }
N int recursion(double a, double b, int n) { if (n == 0) { UP; return 0; } DOWN; int r = recursion(a, b, n - 1); return r + (a / b == 0x1.5555555555556p-2); }
N int done(int r) { return r; }
N int before_tail_call(double a, double b) { UP; volatile double up = a / b; DOWN; volatile double down = a / b; return done(up > down); }
#define SHOW(call) do { int r = call; fesetround(FE_TONEAREST); printf("%d\n", r); } while (0)
int main(void) {
  SHOW(quotient(1, 3)); SHOW(constants()); SHOW(narrowed(0.1)); SHOW(from_integer(0x7000000000000001));
  SHOW(rounded(0.5)); SHOW(to_integer(0.5)); SHOW(root(2)); SHOW(fused(0.1, 0.3)); SHOW(lanes((pair){ 1, 1 }, (pair){ 3, 3 }));
  SHOW(const_callee(1)); SHOW(pure_callee(1)); SHOW(partly(1, 3, 1)); SHOW(both_arms(1, 3, 1)); SHOW(loop(1, 3, 2));
  SHOW(loop_call(1, 2)); SHOW(in_step(1, 3, 2)); SHOW(sunk(1, 3, 1)); SHOW(chosen(1, 3, 1)); SHOW(negated(1, 3));
  SHOW(recursion(1, 3, 2)); SHOW(before_tail_call(1, 3));
}
