/* Variable-length arrays, alloca and nested functions. */
int printf(const char *, ...);

__attribute__((noipa)) int trace(int n, int m, int matrix[n][m]) {
  int total = 0;
  for (int i = 0; i < n; i++) total += matrix[i][i];
  return total;
}
__attribute__((noipa)) int arrays(int n) {
  int total = 0;
  for (int round = 0; round < 2; round++) {
    int cube[n][n + 1][2], matrix[n][n];
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++) matrix[i][j] = cube[i][j][1] = i * j + round;
    total += trace(n, n, matrix) + cube[n - 1][1][1] + sizeof cube;
  }
  char *scratch = __builtin_alloca(n);
  scratch[n - 1] = 1;
  return total + scratch[n - 1];
}
__attribute__((noipa)) int records(int n) {
  struct { char head; short middle[n]; int tail; unsigned bit : 3; } a, b;
  a.middle[n - 1] = 5;
  a.tail = 6;
  a.bit = 7;
  b = a;
  return b.middle[n - 1] + b.tail + b.bit;
}
__attribute__((noipa)) int nested(int base) {
  int calls = 0;
  __attribute__((noinline)) int add(int n) {
    __attribute__((noinline)) int deeper(void) { return base + calls++; }
    return n + deeper();
  }
  int first = add(1);
  return first * add(2) + calls;
}

int main(void) {
  printf("%d %d %d\n", arrays(4), records(3), nested(10));
  return 0;
}
