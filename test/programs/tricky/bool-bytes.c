/* Bytes that only pass through a _Bool member keep their values.  */
#include <stdio.h>
#include <string.h>
struct S { _Bool b; char c[7]; long z; long y; };
__attribute__((noipa)) int f(void *out, void *in, int ok) { struct S s; memcpy(&s, in, sizeof s); int r = 0; if (ok) r = s.b; memcpy(out, &s, sizeof s); return r; }
int main(void) { char a[24]="Hello", b[24]; f(b,a,0); printf("%d\n", b[0]); }
