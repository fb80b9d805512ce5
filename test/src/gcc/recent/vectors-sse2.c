/* GCC 11 -O3 */
#include "kernels.h"
