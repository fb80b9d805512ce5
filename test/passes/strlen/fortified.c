/* A _chk call tells lengths as its plain form does, but stays: it may abort.  */
/* { dg-do run } */
/* { dg-options "-O2 -fdump-tree-optimized" } */
#define KEEP __attribute__ ((noipa))

KEEP int length (char *p, int room) { __builtin___strcpy_chk (p, "abc", room); return __builtin_strlen (p); }
KEEP void unread (char *s, int n) { char a[8]; __builtin___memcpy_chk (a, s, n, 8); }
KEEP int pointer (int n) { int x = 1, *p = &x, *q; __builtin___memcpy_chk (&q, &p, n, sizeof q); *q = 2; return x; }

int main (void)
{
  char a[8];
  unread ("abc", 3);
  return length (a, 8) != 3 || pointer (sizeof (int *)) != 2;
}

/* { dg-final { scan-tree-dump-not "strlen \\(" "optimized" } } */
/* { dg-final { scan-tree-dump-times "memcpy_chk" 3 "optimized" } } */
