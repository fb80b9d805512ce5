/* GCC 14 */
#include "check.h"
typedef unsigned long word;
KEEP word plus (word *a, word *b) { word c = 0; a[0] = __builtin_addcl (a[0], b[0], c, &c); a[1] = __builtin_addcl (a[1], b[1], c, &c); a[2] = __builtin_addcl (a[2], b[2], c, &c); return c; }
KEEP word minus (word *a, word *b) { word c = 0; a[0] = __builtin_subcl (a[0], b[0], c, &c); a[1] = __builtin_subcl (a[1], b[1], c, &c); a[2] = __builtin_subcl (a[2], b[2], c, &c); return c; }
KEEP unsigned narrow (unsigned *a, unsigned *b) { unsigned c = 0; a[0] = __builtin_addc (a[0], b[0], c, &c); a[1] = __builtin_addc (a[1], b[1], c, &c); return c; }
KEEP int order (double a, double b) { return a == b ? 0 : a < b ? -1 : a > b ? 1 : 2; }
KEEP int order7 (double a, double b) { return a == b ? 0 : a < b ? -1 : a > b ? 1 : -128; }
KEEP void branch (float a, float b) { if (a == b) add (5); else if (a < b) show ("less"); else if (a > b) add_bytes ("x", 1); else puts ("unordered"); }
KEEP int signs (int a, int b) { return a == b ? 0 : a < b ? -1 : 1; }
KEEP int sizes (word a, word b) { return a == b ? 0 : a < b ? -1 : 1; }
int main (void)
{
  EACH { word a[3], b[3]; unsigned c[2], d[2];
    for (int k = 0; k < 3; k++) c[k % 2] = a[k] = next (), d[k % 2] = b[k] = next ();
    add (plus (a, b)), add_bytes (a, sizeof a), add (minus (b, a)), add_bytes (b, sizeof b);
    add (narrow (c, d)), add_bytes (c, sizeof c), add (signs (c[0], d[0])), add (sizes (a[0], b[0])); }
  show ("carries");
  double x[] = { 1, -0.0, __builtin_nan ("") };
  for (int i = 0; i < 9; i++) add (order (x[i / 3], x[i % 3])), add (order7 (x[i / 3], x[i % 3])), branch (x[i / 3], x[i % 3]);
  show ("orders");
}
