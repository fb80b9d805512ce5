/* GCC 14 */
#include "check.h"
typedef unsigned _BitInt(65535) widest;
KEEP widest mix (widest a, widest b) { return a * b + (a >> 65000); }
int main (void)
{
  widest x = mix (-(widest) 3, (widest) next () << 40000 | 5);
  add (x), add (x >> 40000), add (x % 1000003), show ("widest");
}
