/* GCC 14 */
#include "check.h"
#include <stdarg.h>
#define WIDTH(W) typedef _BitInt(W) s##W; typedef unsigned _BitInt(W) u##W; \
  KEEP u##W make##W (void) { u##W x = (s##W) (int64_t) next (); for (int i = 64; i < W && next () % 8; i += 64) x = x << (63 % W) ^ (u##W) next (); return x; } \
  KEEP void add##W (u##W x) { for (int i = 0; i < W; i += 64) add (x >> i); } \
  KEEP s##W second##W (int n, ...) { va_list l; va_start (l, n); va_arg (l, s##W); s##W x = va_arg (l, s##W); va_end (l); return x; } \
  KEEP void try##W (void) { for (int i = 0; i < 12; i++) { \
    u##W a = make##W (), b = make##W (); s##W c = a, d = b, r; int n = next () % W; \
    add##W (a + b), add##W (a - b), add##W (a * b), add##W (-a ^ (~b & a)), add##W (a << n), add##W (c >> n); \
    if (b) add##W (a / b), add##W (a % b); \
    if (d && d != -1) add##W (c / d), add##W (c % d); \
    add (a < b), add (c <= d), add (a == b), add##W (c < d ? c : d), add##W (second##W (2, c, d)); \
    add (__builtin_add_overflow (c, b, &r)), add##W (r), add (__builtin_mul_overflow (c, d, &r)), add##W (r); \
    double f = c; add_bytes (&f, 8); add##W ((s##W) (f / 3)); add ((_BitInt(400)) c >> 390); \
    switch (c) { case 0: add (1); break; case -2 ... -1: add (2); break; case 1: add (3); } } show (#W); }
WIDTH (2) WIDTH (13) WIDTH (37) WIDTH (64) WIDTH (80) WIDTH (128) WIDTH (129) WIDTH (256) WIDTH (575)
int main (void) { try2 (), try13 (), try37 (), try64 (), try80 (), try128 (), try129 (), try256 (), try575 (); }
