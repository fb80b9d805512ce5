/* The C library, to glibc's digits. */
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static int by_tens(const void *a, const void *b) { return *(const int *)a / 10 - *(const int *)b / 10; }

int main(void) {
  static volatile double values[] = {0, 0.5, 2.5, -1e-5, 999999.5, 123456789.125, 1e22, 5e-324, 0.1, INFINITY, NAN};
  for (int i = 0; i < 11; i++) {
    double x = values[i];
    printf("%f|%.0f|%+12.3e|%g|%.17g|%#.3g|%a|%.2A|%08.2f|%Lg|%La\n", x, x, x, x, x, x, x, x, x, (long double)x, (long double)x);
  }
  int count;
  printf("%5d|%-5d|%05d|%.0d|%#x|%#o|%hhd|%llu|%*.*s|%c|%p|%%|%n\n", 42, 42, -42, 0, 255, 8, 300, -1ULL, -6, 2, "word", 'q', NULL, &count);
  printf("%2$s %1$d %3$.*1$f\n", 2, "two", 1.005);
  char text[32], word[8], *end;
  printf("%d %d %s\n", count, snprintf(text, 5, "%d", 1234567), text);
  int a, b; float f; double d;
  count = sscanf(" -12 0x1f,3.5e2 ab-c 1e-3", "%d %i,%f %[a-z-]%lf", &a, &b, &f, word, &d);
  printf("%d %d %d %g %s %g %d\n", count, a, b, f, word, d, sscanf("  ", "%d", &a));
  long long big = strtoll("99999999999999999999x", &end, 10);
  printf("%lld %d %s %ld %a %a\n", big, errno == ERANGE, end, strtol("-0x1fz", NULL, 0), strtod("0.1e-320", NULL), strtof("16777217", NULL));
  int list[12];
  srand(7);
  for (int i = 0; i < 12; i++) list[i] = rand() % 40;
  qsort(list, 12, sizeof *list, by_tens);
  for (int i = 0; i < 12; i++) printf("%d ", list[i]);
  char *line = strcat(strcpy(realloc(strdup("a"), 40), "one, two"), ",,Three");
  printf("%s %s %zu %d\n", strstr(line, "tw"), strrchr(line, ','), strcspn(line, " "), strncasecmp(line, "ONE", 3));
  for (char *token = strtok(line, ", "); token; token = strtok(NULL, ", ")) printf("%c%d ", toupper(*token), !!isupper(*token));
  free(line);
  for (int i = 1; i < 4; i++) {
    double x = values[8] * 7 * i;
    printf("\n%a %a %a %a %a %a %a", sin(x), cos(x), tan(x), exp(x), log(x), pow(x, 1.7), atan2(x, -2));
    printf(" %a %a %a %g %g %ld", log10(x), sqrt(x), asin(x / 3), fmod(x, 0.3), floor(-x), lround(x));
  }
  printf("\n%a %g\n", sin(values[6]), sqrt(values[3]));
  return 0;
}
