/* Layouts, initializers, odd precisions, floats, vectors and complex numbers.  */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <wchar.h>
#define KEEP __attribute__ ((noipa))

struct __attribute__ ((packed)) odd { char c; int s : 3; unsigned long long wide : 41; _Bool b : 1; int whole; };
struct odd odds[3] = { { 'a', -2, 0x1fffffffffe, 1, -9 }, [2] = { .s = 3 } };
struct node { struct node *next; const char *name; int (*print) (const char *); short tail[]; };
struct node ring = { &ring, "quote \" ??/ \\ */" + 1, puts, { 1, 2, 3 } };
int sparse[5000] = { [10 ... 20] = 7, [4999] = -1 };
int *inside = &sparse[15];
unsigned long as_number = (unsigned long) &sparse[4999];
union { float f; unsigned u; } pun = { .f = -0.0f };
const double specials[] = { 4.9e-324, __builtin_nan ("5"), -__builtin_inf (), 0.1 };
long double extended = 1.0L / 3;

KEEP void bit_fields (struct odd *p)
{
  p->wide += 5;
  p[1].wide = p->wide - 9 << 3;
  p[1].s = p->s * 3;
  p[2] = p[1];
  printf ("%llx %llx %d %d %d\n", (unsigned long long) p->wide, (unsigned long long) p[2].wide,
          p[2].s, p->b && p->s == -2, p->whole);
}

KEEP void integers (int a, unsigned b, long long c)
{
  signed char small;
  unsigned short half = b;
  printf ("%d %u %llx\n", __builtin_mul_overflow (a, b, &small), b << 5 | b >> 27, c / a + c % a);
  printf ("%d %u %d %d\n", small, (unsigned) half * half, __builtin_popcount (b), a < 0 ? -a : a);
#ifdef __SIZEOF_INT128__
  __int128 wide = ((__int128) c << 50) * a + ((__int128) -3 << 100);
  printf ("%llx %llx\n", (long long) (wide >> 64), (long long) wide);
#endif
  int expected = a, flags = 4;
  printf ("%d", __atomic_compare_exchange_n (&a, &expected, 9, 0, 5, 5));
  printf (" %d", (__atomic_fetch_or (&flags, 4, 5) & 4) != 0);
  printf (" %d\n", __atomic_sub_fetch (&a, 9, 5) == 0);
}

KEEP void floats (double x, float y, double complex z, _Complex int n)
{
  z = z * conj (z + 1) / (2 + I);
  n = n * n - ~n;
  printf ("%a %a %a %d %d\n", sqrt (x) + y * 0.1f, creal (z), cimag (z), __real__ n, __imag__ n);
  printf ("%d %d %La %a\n", !isgreater (x, specials[1]), x != x, extended * 3.1L, sin (x) + cos (x));
}

typedef int ints __attribute__ ((vector_size (16)));
typedef float reals __attribute__ ((vector_size (16)));
KEEP void vectors (ints *p, int n)
{
  ints a = *p, b = { n, 1, n, -8 };
  ints c = __builtin_shuffle (a, b, b) + ((a < b) & a << 2) - (a >> (b & 3)) / 3;
  c[n & 3] = 77;
  reals r = __builtin_convertvector (c, reals) * 0.5f;
  printf ("%d %d %d %d %g %x\n", c[0], c[1], c[2], c[3], r[2], ((ints) r)[0]);
}

short shorts[64];
unsigned char bytes[64], others[64];
int words[64];
float singles[64];
KEEP void vectorized (void)
{
  int dot = 0, distance = 0, most = 0;
  for (int i = 0; i < 64; i++) shorts[i] = i * 999 - 30000, bytes[i] = i * 37;
  for (int i = 0; i < 64; i++) others[i] = (bytes[i] + 201 + 1) >> 1;
  for (int i = 0; i < 64; i++) dot += shorts[i] * (short) bytes[i];
  for (int i = 0; i < 64; i++) distance += __builtin_abs (bytes[i] - others[i]);
  for (int i = 0; i < 64; i++) words[i] = shorts[i] > 5 ? shorts[i] * shorts[i] : bytes[i];
  for (int i = 0; i < 64; i++) singles[i] = words[i] / 7, most = words[i] > most ? words[i] : most;
  printf ("%d %d %d %a\n", dot, distance, most, singles[50]);
}

int main (void)
{
  char padded[40] = "short";
  bit_fields (odds);
  ring.next->print (ring.name);
  printf ("%d %d %d %x %a\n", ring.tail[2], *inside, *(int *) as_number, pun.u, specials[0]);
  printf ("%d %s %d\n", (int) wcslen (L"wide" + !inside), padded, padded[39]);
  integers (-77, 0xfedcba98, 0x123456789abcll);
  floats (2, 3, 1.5 - 2 * I, 3 + 4i);
  vectors (&(ints) { 10, -20, 30, -40 }, 6);
  vectorized ();
}
