/* GCC 11 -O3 -march=x86-64-v4 -mprefer-vector-width=512 -fno-math-errno -fno-trapping-math -ffinite-math-only --param=vect-partial-vector-usage=2 */
#include "kernels.h"
