/* Constants with equal elements are not equal if their types differ.  */
#include <stdio.h>
typedef double pair __attribute__((vector_size(16)));
pair lanes = { 1, 1 };
_Complex double number;
__attribute__((noipa)) void choose(int c) { pair v; _Complex double z; if (c) { v = (pair){ 1, 2 }; z = 1.0 + 2.0i; } else { v = (pair){ 3, 4 }; z = 3.0 + 4.0i; } lanes *= v; number += z; }
int main(void) { choose(1); printf("%g %g\n", lanes[1], __imag__ number); }
