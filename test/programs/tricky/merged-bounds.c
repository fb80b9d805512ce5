/* Two blocks read one address through arrays of different lengths, and must not merge.  */
#include <stdio.h>
struct { union { int a[2]; int b[100]; } u; int z; } s;
__attribute__((noipa)) int f(int c, int i) { int r; s.u.b[50] = 5; if (c) r = s.u.a[i]; else r = s.u.b[i]; s.u.b[50] = 6; return r; }
__attribute__((noipa)) int g(int c, int i) { int r; s.u.b[50] = 7; if (c) r = s.u.b[i]; else r = s.u.a[i]; s.u.b[50] = 8; return r; }
int main(void) { printf("%d\n", f(0, 50)); printf("%d\n", g(1, 50)); }
