/* Control flow that no structured statement has. */
#include <setjmp.h>
#include <stdio.h>

static jmp_buf *handler;
#define TRY(body, rescue)                                  \
  {                                                        \
    jmp_buf here, *outer = handler;                        \
    handler = &here;                                       \
    if (!setjmp (here)) { body; handler = outer; }         \
    else { handler = outer; rescue; }                      \
  }
static void throw_if (int condition) { if (condition) longjmp (*handler, 1); }

static int nested_tries (int k)
{
  volatile int state = 0;
  struct { int a, b; } pair = { k, k + 1 };
  TRY (TRY (throw_if (k & 1); state = 2, state += 10; throw_if (k & 2)); state += 100,
       state += 1000 + pair.b);
  return state + pair.a;
}

static int interpret (const char *code)
{
  static const int offsets[] = { &&add - &&add, &&swap - &&add, &&stop - &&add };
  int x = 1, y = 2, saved;
  goto next;
add:
  x += y;
  goto next;
swap:
  saved = x, x = y, y = saved;
next:
  goto *(&&add + offsets[*code++ - '0']);
stop:
  return x * 1000 + y;
}

static int irreducible (int enters, int n)
{
  int sum = 0;
  if (enters) goto middle;
  while (n > 0)
    {
      sum += n--;
    middle:
      sum ^= 3, n--;
    }
  return sum;
}

int main (void)
{
  for (int k = 0; k < 4; k++) printf ("%d %d\n", nested_tries (k), irreducible (k & 1, k + 5));
  printf ("%d\n", interpret ("0101002"));
}
