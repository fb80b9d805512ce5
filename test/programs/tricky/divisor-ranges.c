/* A divisor of many intervals, one of them around zero, may still be 1 or -1.  */
#include <stdio.h>
__attribute__((noipa)) int f(int b) {
  switch (b) {
  case -5 ... 5: case 100: case 200: case 300: case 400: case 500: case 600: case 700:
    return (1000 / b > 500) + 2 * (1000 / b < -500);
  }
  return 7;
}
int main(void) { printf("%d %d %d %d\n", f(1), f(-1), f(5), f(6)); }
