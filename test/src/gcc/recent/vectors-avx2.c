/* GCC 11 -O3 -march=x86-64-v3 */
#include "kernels.h"
