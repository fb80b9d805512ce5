/* { dg-options "--passes=forwprop -fdump-tree-forwprop" } */
struct big { long a, b, c; };
char small[4];

unsigned word (char *p) { unsigned u; unsigned long n = 4; __builtin_memcpy (&u, p, n); return u; }
void *filled (void *p) { unsigned long n = 2; return __builtin_memset (p, 0x181, n); }
long whole (struct big *p) { struct big b; unsigned long n = 24; __builtin_memcpy (&b, p, n); return b.c; }
unsigned long length (void) { const char *s = "four"; return __builtin_strlen (s + 1); }
/* These stay: an odd size, and an overrun. */
void odd (char *p, char *q) { unsigned long n = 3; __builtin_memmove (p, q, n); }
void overrun (char *p) { unsigned long n = 8; __builtin_memcpy (small, p, n); }

/* { dg-final { scan-tree-dump-times "memcpy" 1 "forwprop" } } */
/* { dg-final { scan-tree-dump-times "memmove" 1 "forwprop" } } */
/* { dg-final { scan-tree-dump "= 33153;" "forwprop" } } */
/* { dg-final { scan-tree-dump "return 3;" "forwprop" } } */
