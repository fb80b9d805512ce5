/* Nothing can be put on an abnormal edge, so loops that one enters or leaves keep their work. */
/* { dg-do run } */
/* { dg-options "--passes=ch,lim,sccp,ldist,cunrolli,cunroll,sink -fdump-tree-all-details" } */
#include <setjmp.h>

int a[8], total;

int entered (int way, int k)
{
  static void *const table[] = { &&top, &&done };
  int i = 0;
  goto *table[way & 1];
top:
  a[i] = 0;
  total += k ^ 5;
  if (++i < 4) goto top;
done:
  return i;
}

int left (void)
{
  static void *const table[] = { &&again, &&done };
  int i = 0;
again:
  a[i + 4] = -1;
  total++;
  goto *table[++i == 3];
done:
  return i;
}

jmp_buf buffer;
void leave (int i) { if (i == 2) longjmp (buffer, 1); }
int jumped (void)
{
  if (setjmp (buffer)) return total;
  for (int i = 0; i < 4; i++) total += 10, leave (i);
  return 0;
}

int main (void)
{
  if (entered (1, 0) != 0 || entered (0, 4) != 4 || left () != 3) return 1;
  return jumped () != 37 || a[6] != -1 || a[7] != 0;
}

/* { dg-final { scan-tree-dump-not {Executing store motion} "lim" } } */
/* { dg-final { scan-tree-dump-not {final value replacement} "sccp" } } */
/* { dg-final { scan-tree-dump-not {library calls} "ldist" } } */
