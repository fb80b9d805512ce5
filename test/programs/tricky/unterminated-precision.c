/* With a precision, %s can take all of an array that has no terminator.  */
#include <stdio.h>
char tag[4]; char out[16];
__attribute__((noipa)) int f(void) { return sprintf(out, "%.4s", tag) == 4; }
int main(void) { tag[0]='R'; tag[1]='I'; tag[2]='F'; tag[3]='F'; printf("%d\n", f()); }
