/* GCC 11 -O3 -march=x86-64-v4 */
#include "kernels.h"
