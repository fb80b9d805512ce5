/* GCC 14 -std=gnu23 */
#include <stdio.h>
_BitInt(37) add(_BitInt(37) a, _BitInt(37) b){return a+b;}
unsigned _BitInt(7) w(unsigned _BitInt(7) a){return a*3uwb;}
int main(void){ printf("%ld %d\n",(long)add(5,-9),(int)w(100)); return 0;}
