/* Each loop becomes a call, and dies. */
/* { dg-options "--passes=ch,ldist -fdump-tree-ldist-details" } */

int a[300], b[300];
char text[300];
struct pair { short x, y; } pairs[300], others[300];

void zeros (unsigned char n) { for (int i = 0; i < n; i++) a[i] = 0; }
void ones (unsigned char n) { for (int i = n; i >= 3; i--) a[i] = -1; }
void letters (unsigned char n, char c) { for (char *p = text; p != text + n; p++) *p = c; }
void copy (unsigned char n) { for (int i = 0; i < n; i++) a[i + 1] = b[i]; }
void records (unsigned char n) { for (int i = n; i > 0; i--) pairs[i] = others[i - 1]; }
void apart (int *restrict p, int *restrict q) { for (int i = 0; i < 4; i++) p[i] = q[i]; }
void down (unsigned char n) { for (int i = 0; i < n; i++) a[i] = a[i + 1]; }
void up (unsigned char n) { for (int i = n; i > 0; i--) a[i + 2] = a[i]; }

/* The second loop starts where the first ends, whose counter must therefore stay. */
int in_turn (unsigned char n)
{
  int i = 0;
  do a[i] = b[i]; while (++i < n);
  do a[i] = 0; while (++i < 280);
  return i;
}

/* { dg-final { scan-tree-dump-times {generated memset} 4 "ldist" } } */
/* { dg-final { scan-tree-dump-times {generated memcpy} 4 "ldist" } } */
/* { dg-final { scan-tree-dump-times {generated memmove} 2 "ldist" } } */
/* { dg-final { scan-tree-dump-times {split to 0 loops and 1 library calls} 9 "ldist" } } */
