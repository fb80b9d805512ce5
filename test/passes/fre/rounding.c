/* { dg-options "-O2 -frounding-math -fdump-tree-fre1" } */
void set_mode (int);
volatile double out;

/* One mode: the second is the first.  */
void same (double a, double b) { set_mode (0); out = a / b; if (out) out = a / b; }
/* { dg-final { scan-tree-dump-times " / " 1 "fre1" } } */

void changed (double a, double b) { out = a * b; set_mode (1); out = a * b; }
/* { dg-final { scan-tree-dump-times " \\* b" 2 "fre1" } } */

void by_asm (double a, double b) { out = a + b; __asm__ volatile (""); out = a + b; }
/* { dg-final { scan-tree-dump-times " \\+ " 2 "fre1" } } */

/* It is exact in any mode.  */
void exact (double a) { out = __builtin_fabs (a); set_mode (1); out = __builtin_fabs (a); }
/* { dg-final { scan-tree-dump-times "ABS_EXPR" 1 "fre1" } } */
