/* Loops and recursion. */
void tick (void);
int use (int *);
int total;
volatile int port;

void scale (int *a, const int *k, int n) { for (int i = 0; i < n; i++) a[i] += *k; }
int ratio (int n, int x, int d) { int s = 0; for (int i = 0; i < n; i++) if (d) s += i ^ (x / d); return s; }
int guarded (int n, const int *p) { int s = 0; for (int i = 0; i < n; i++) if (p) s += i ^ *p; return s; }
void count (const int *a, int n) { for (int i = 0; i < n; i++) total += a[i] & 7; }
void ticks (int n) { for (int i = 0; i < n; i++) { total += i; tick (); } }
void last (const short *a, int n) { for (int i = 0; i < n; i++) if (a[i] == 9) total = i; }
void smear (char *a, int n) { for (int i = 0; i < n; i++) a[i + 1] = a[i]; }
void copy (int *a, const int *b, int n) { for (int i = 0; i < n; i++) a[i] = b[i]; }
void pattern (int *a, int n) { for (int i = 0; i < n; i++) a[i] = 0x01010102; }
void sparse (int *a, int n) { for (int i = 0; i < n; i++) a[2 * i] = 0; }
void backwards (int *a, int n) { for (int i = n - 1; i >= 0; i--) a[i] = 0; }
int wipe (int *a, int n) { int s = 0; for (int i = 0; i < n; i++) { s ^= a[i]; a[i] = 0; } return s; }
void strobe (int n) { for (int i = 0; i < n; i++) port = i; }
unsigned alternate (unsigned n) { return n == 0 ? 5 : (n & 15) - alternate (n >> 1); }
unsigned mixed (unsigned n) { return n == 0 ? 1 : n & 1 ? 3 * mixed (n >> 1) : 7 + mixed (n >> 1); }
int chain (int n, int *p) { int x = n; if (n <= 0) return *p; x += *p & 3; return chain (n - 1, n & 1 ? p : &x); }
int passes (int n) { int x = n; return use (&x); }

#ifdef MAIN
int main (void)
{
  int a[4] = { 1, 2, 3, 4 }, b[4], k = 2;
  scale (a, &k, 4);
  copy (b, a, 4);
  count (b, 4);
  __builtin_printf ("%d %d %u\n", total, ratio (3, 8, 2), alternate (0));
}
#endif
