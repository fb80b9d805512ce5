/* Varargs, setjmp, computed goto, asm, stack allocation and attributes.  */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define KEEP __attribute__ ((noipa))

struct mixed { float f; double d; };
struct large { long a[5]; };

static double from_list (int n, va_list list)
{
  va_list again;
  va_copy (again, list);
  double sum = va_arg (again, int);
  va_end (again);
  while (n--)
    sum += va_arg (list, int);
  sum += va_arg (list, struct mixed).d;
  sum += va_arg (list, struct large).a[4];
  return sum + va_arg (list, long double);
}

KEEP double total (int n, ...)
{
  va_list list;
  va_start (list, n);
  double sum = from_list (n, list);
  va_end (list);
  return sum;
}

jmp_buf buffer;
KEEP void leave (int n) { if (n < 4) longjmp (buffer, n); }
KEEP int retry (int base)
{
  volatile int tries = 0;
  int doubled = base * 2;
  int code = setjmp (buffer);
  leave (++tries);
  return doubled + code * 100;
}

void *words[5];
KEEP void leave_builtin (void) { __builtin_longjmp (words, 1); }
KEEP int retry_builtin (int n)
{
  if (__builtin_setjmp (words))
    return n + 1;
  leave_builtin ();
  return 0;
}

KEEP int interpret (const char *code)
{
  static const void *const table[] = { &&add, &&swap, &&stop };
  static const int offsets[] = { &&add - &&add, &&swap - &&add, &&stop - &&add };
  int a = 1, b = 2, t;
  goto *table[*code++ - '0'];
add:
  a += b;
  goto *(&&add + offsets[*code++ - '0']);
swap:
  t = a, a = b, b = t;
  goto *table[*code++ - '0'];
stop:
  return a * 100 + b;
}

KEEP long arrays (int n)
{
  long sum = 0;
  for (int round = 0; round < 20000; round++)
    {
      int square[n][n + 1] __attribute__ ((aligned (64)));
      for (int i = 0; i < n; i++)
        square[i][i + 1] = i + round;
      __asm__ volatile ("" : : "r" (square) : "memory");
      sum += square[n / 2][n / 2 + 1] + ((unsigned long) square & 63);
    }
  return sum + strlen (strcpy (alloca (n), "abc"));
}

KEEP int assembly (int x)
{
  int in_memory = 5;
  __asm__ ("addl %[more], %0" : "+r" (x) : [more] "i" (3));
  __asm__ ("incl %0" : "+m" (in_memory));
  __asm__ ("movl %eax, %eax");
  __asm__ goto ("testl $1, %0; jnz %l[odd]" : : "r" (x) : "cc" : odd);
  x *= 10;
odd:
  return x + in_memory;
}

KEEP int rotate (int a, int b, int c, int n)
{
  while (n--)
    {
      int t = a;
      a = b, b = c, c = t;
    }
  switch (a)
    {
    case -5 ... 1: return b;
    case 2: case 9: return c + 10;
    default: return -1;
    }
}

int started;
__attribute__ ((constructor (200))) static void start (void) { started = 7; }
int renamed (void) __asm__ ("odd.name$1");
KEEP int renamed (void) { return 11; }
int other_name (void) __attribute__ ((weak, alias ("odd.name$1")));
extern int absent (void) __attribute__ ((weak));
__thread int per_thread = 3;
__asm__ (".data\n.globl from_asm\nfrom_asm: .long 42\n.text");
extern int from_asm;

int main (void)
{
  struct mixed m = { 1, 0.5 };
  struct large l = { { [4] = 1000 } };
  printf ("%g\n", total (7, 1, 2, 3, 4, 5, 6, 7, m, l, 0.25L));
  printf ("%d %d %d\n", retry (4), retry_builtin (4), interpret ("0100112"));
  printf ("%ld %d %d\n", arrays (40), assembly (1), assembly (2));
  printf ("%d %d %d\n", rotate (1, 2, 3, 0), rotate (1, 2, 3, 4), rotate (1, 2, 3, 5));
  printf ("%d %d %d %d %d %d\n", started, renamed (), other_name (), absent != 0, per_thread++, from_asm);
  printf ("%d %lld\n", div (17, started).rem, lldiv (170, started).quot);
  return 3;
}
