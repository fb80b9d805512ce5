/* The target's builtins on vectors of bytes. */
#include <stdio.h>

typedef char Bytes __attribute__ ((vector_size (16)));

int main (void)
{
  volatile char k = 100;
  Bytes bytes = { k, -k, 3, -4 };
  Bytes sums = __builtin_ia32_paddsb128 (bytes, bytes);
  printf ("%d %d\n", sums[0], __builtin_ia32_pmovmskb128 (sums));
}
