/* A loop that never stores the _Bool must not write it back over another member.  */
#include <stdio.h>
__attribute__((noipa)) int f(int *a, int n, int v) { union { _Bool b; int i; } u; u.i = v; int any = 0;
 for (int k = 0; k < n; k++) if (a[k]) u.b = 1, any = 1;
 return any ? u.b : u.i; }
int main(void) { int a[3] = {0}; printf("%x\n", f(a, 3, 0x1234)); }
