/* { dg-options "--passes=local-pure-const,pure-const -fdump-tree-local-pure-const -fdump-tree-pure-const" } */
int g;
volatile int port;
const int table[2] = { 1, 2 };
void unknown (void);

int c1 (int x) { int a[2] = { x, 1 }; return a[x & 1] ^ table[x & 1]; }
int c2 (int x) { for (int i = 0; i < 4; i++) x = c1 (x); return x; }
int p1 (int *p) { return *p ^ g; }
int p2 (char *s) { return __builtin_strlen (s); }
unsigned l1 (unsigned x) { while (x != 1) x = x & 1 ? 3 * x + 1 : x / 2; return x; }
int r2 (unsigned char);
int r1 (unsigned char n) { return n ? r2 (n - 1) : 0; }
int r2 (unsigned char n) { return n ? r1 (n - 1) : 1; }

void no1 (int *p) { *p = 0; }
int no2 (void) { return port; }
void no3 (void) { unknown (); }
void no4 (int x) { if (x) __builtin_abort (); }
void no5 (void) { __asm__ volatile (""); }
double no6 (double x) { return __builtin_sqrt (x); }
__attribute__ ((weak)) int no7 (void) { return 0; }
__attribute__ ((noipa)) int no8 (void) { return 0; }

/* { dg-final { scan-tree-dump-times "found to be const: c" 2 "local-pure-const" } } */
/* { dg-final { scan-tree-dump-times "found to be pure: p" 2 "local-pure-const" } } */
/* { dg-final { scan-tree-dump "found to be looping const: l1" "local-pure-const" } } */
/* { dg-final { scan-tree-dump-not {found to be [a-z ]*: [nr]} "local-pure-const" } } */
/* { dg-final { scan-tree-dump-times "found to be looping const: r" 2 "pure-const" } } */
/* { dg-final { scan-tree-dump-not {found to be [a-z ]*: no} "pure-const" } } */
