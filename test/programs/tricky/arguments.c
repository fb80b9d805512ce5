/* Arguments that are promoted, skipped, copied or overlap the result. */
#include <stdarg.h>
#include <stdio.h>

struct wide { long parts[5]; };
struct triple { int a, b, c; } global = { 1, 2, 3 };

static int last (const char *kinds, ...)
{
  va_list list;
  va_start (list, kinds);
  for (; *kinds; kinds++)
    if (*kinds == 'w') va_arg (list, struct wide);
    else if (*kinds == 'd') va_arg (list, double);
    else va_arg (list, int);
  int result = va_arg (list, int);
  va_end (list);
  return result;
}

static int old_style (c, f, s) char c; float f; short s; { return c + f + s; }

static struct triple rotated (const struct triple *p) { return (struct triple) { p->b, p->c, p->a }; }
static int by_value (struct triple t) { global.a = 50; return t.a + ++t.b; }
static struct triple swapping (struct triple x, struct triple y, int n)
{
  x.a += n;
  return n ? swapping (y, x, n - 1) : x;
}

static int through_chain (int n)
{
  int sum = 1;
  int add (int k) { return sum += k * n; }
  add (2);
  return add (3);
}

__attribute__ ((noinline)) static int has_caller (void) { return __builtin_return_address (0) != 0; }

int main (void)
{
  volatile int bytes = 0x123456;
  printf ("%d\n", last ("iwdi", 1, (struct wide) { { 2 } }, 3.0, 4, 5));
  printf ("%d %x\n", old_style (300, 2.5, 70000), __builtin_bswap16 (bytes));
  global = rotated (&global);
  printf ("%d %d %d\n", global.a, global.b, global.c);
  printf ("%d\n", by_value (global));
  printf ("%d %d %d\n", swapping (global, rotated (&global), 5).a, through_chain (2), has_caller ());
}
