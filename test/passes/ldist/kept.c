/* { dg-options "--passes=ch,ldist -fdump-tree-ldist-details" } */

int a[600], b[600];
volatile char port[300];
struct bits { char low : 4; } fields[300];
void use (int);

void mixed_bytes (unsigned char n) { for (int i = 0; i < n; i++) a[i] = 1; }
void wide_value (unsigned char n, int v) { for (int i = 0; i < n; i++) a[i] = v; }
void minus_zero (double *p) { for (int i = 0; i < 2; i++) p[i] = -0.0; }
void gaps (unsigned char n) { for (int i = 0; i < n; i++) a[2 * i] = 0; }
void part_of_byte (unsigned char n) { for (int i = 0; i < n; i++) fields[i].low = 0; }
void wraps (unsigned char i) { for (int k = 0; k < 100; k++) a[i++] = 0; }
void reversed (unsigned char n) { for (int i = 0; i < n; i++) a[i] = b[n - i]; }
void smears (unsigned char n) { for (int i = 0; i < n; i++) a[i + 1] = a[i]; }
void smears_down (unsigned char n) { for (int i = n; i > 0; i--) a[i] = a[i + 1]; }
void may_overlap (char *p, char *q) { for (int i = 0; i < 4; i++) p[i] = q[i]; }
int read_ahead (unsigned char n) { int s = 0; for (int i = 0; i < n; i++) a[i] = 0, s += a[i + 1]; return s; }
void source_written (unsigned char n) { for (int i = 0; i < n; i++) a[i] = b[i], b[i + 1] = i; }
void sometimes (unsigned char n) { for (int i = 0; i < n; i++) if (b[i]) a[i] = 0; }
void observed (unsigned char n) { for (int i = 0; i < n; i++) a[i] = 0, use (i); }
void device (unsigned char n) { for (int i = 0; i < n; i++) port[i] = 0; }

/* { dg-final { scan-tree-dump-not {__builtin_mem} "ldist" } } */
/* { dg-final { scan-tree-dump-times {no one repeated byte} 3 "ldist" } } */
/* { dg-final { scan-tree-dump-times {does not write adjacent elements} 3 "ldist" } } */
/* { dg-final { scan-tree-dump-times {may read what an earlier round wrote} 3 "ldist" } } */
