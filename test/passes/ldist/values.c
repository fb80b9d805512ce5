/* The calls write the bytes that the loops wrote, with the test at the top or at the bottom. */
/* { dg-do run } */
/* { dg-options "-g -fcompare-debug --passes=ldist -fdump-tree-ldist-details" } */

int a[12], b[12];

void reset (void) { for (int i = 0; i < 12; i++) a[i] = i + 1, b[i] = 20 + i; }
void expect (unsigned long long digits)
{
  for (int i = 11; i >= 0; i--, digits >>= 4)
    if ((a[i] & 15) != (digits & 15)) __builtin_abort ();
  reset ();
}

int clear (int *p, int n) { int i; for (i = 0; i < n; i++) p[i] = 0; return i; }
void down (int n) { for (int i = 2; i < n; i++) a[i] = a[i + 2]; }
void up (int n) { do a[n + 1] = a[n]; while (--n > 2); }
int beside (int n) { int s = 0; for (int i = n; i > 0; i--) a[i] = b[i], s += b[i]; return s; }

int main (void)
{
  reset ();
  if (clear (0, -3) != 0 || clear (a + 1, 4) != 4) return 1;
  expect (0x100006789abc);
  down (6);
  expect (0x125678789abc);
  up (6);
  expect (0x123445679abc);
  if (beside (3) != 66) return 1;
  expect (0x156756789abc);
  return 0;
}

/* { dg-final { scan-tree-dump-times {split to 0 loops} 3 "ldist" } } */
/* { dg-final { scan-tree-dump-times {split to 1 loops} 1 "ldist" } } */
