/* Branches and arithmetic. */
void note (int);

int rest (int x) { return x > -50 && x < 50 ? x % 8 : 0; }
int quarter (int x) { return x > -50 && x < 50 ? x / 4 : 0; }
int wrap (unsigned x) { return x <= 10 ? x % 10 : 99; }
int size (int x) { return x >= -1 ? __builtin_abs (x) : 0; }
int flag (int x) { int t = x & 3; return t == 3 ? 5 : (t != 0) + 20 * x; }
int narrow (int x) { if (x < 0 || x > 200) return 7; return (signed char) x; }
int cap (int x) { int r = 101; if (x < 100) r = x; return r; }
int floor_at (int x) { int r = 29; if (x > 30) r = x; return r; }
double least (double a, double b) { double r = b; if (a < b) r = a; return r; }
double magnitude (double x) { double r = x; if (x < 0) r = -x; return r; }
int fold_up (int x) { int r = x; if (x < 2) r = -x; return r; }
int weight (int x) { int r = 0; if (x == 77) r = 12; return r; }
int adds (int a, int b) { int r = a; if (b != 1) r = a + b; return r; }
void outside (int x) { if (x <= 300) goto yes; if (x >= 302) goto yes; return; yes: note (x); }
void bits (unsigned x) { if (x & 6) if (x & 16) note (1); }
void both (int a, int b) { if (b != 0) if (a / b == 3) note (2); }
int exits (int a, int b) { int r = 1; if (a > 5) { r = 2; if (a < 900) { note (b); r = 3; } } return r; }
double zero (double x) { if (x == 0.0) return x; return 1.0; }
int low (int c, int x) { int v = c ? 4 : 6; return (v + (x & 8)) & 2; }
int widen (signed char x) { int v = x; return (v & 0x1000) != 0; }
int tails (int c, int x) { int r; if (c == 55) { note (x + 1); r = 1; } else { note (x - 1); r = 1; } return r; }
int ops (int c, int x, int y) { if (c == 1000) note (x | y); else note (x ^ y); return 0; }

#ifdef MAIN
int main (void)
{
  __builtin_printf ("%d %d %d %d\n", rest (11), quarter (9), wrap (4), size (5));
  __builtin_printf ("%d %d %g %g\n", cap (7), weight (3), least (1, 2), magnitude (-3));
}
#endif
