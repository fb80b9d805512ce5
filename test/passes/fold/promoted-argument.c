/* GCC passes the argument of bswap16 as an int.  */
/* { dg-do run } */
/* { dg-options "-O2 -fdump-tree-optimized" } */
#define KEEP __attribute__ ((noipa))

KEEP int constant (void) { unsigned short a = 0x80f1; return __builtin_bswap16 (a); }
KEEP int twice (unsigned short x) { return __builtin_bswap16 (__builtin_bswap16 (x)); }
KEEP int equal (unsigned short x, unsigned short y) { return __builtin_bswap16 (x) == __builtin_bswap16 (y); }
KEEP int once (int x) { return __builtin_bswap16 (x); }

int main (void)
{
  if (constant () != 0xf180 || twice (0x80f1) != 0x80f1 || once (0x1234abcd) != 0xcdab)
    __builtin_abort ();
  return !equal (7, 7) || equal (7, 0x700);
}

/* { dg-final { scan-tree-dump-times "__builtin_bswap16" 1 "optimized" } } */
