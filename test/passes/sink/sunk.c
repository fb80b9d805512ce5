/* Into a branch, and out of a loop. */
/* { dg-options "--passes=sink -fdump-tree-sink-details" } */

void use (unsigned);
void branch (unsigned *p, unsigned b, int c) { unsigned x = *p * b; if (c) use (x); }
unsigned after (unsigned char n) { unsigned i = 0, x; do x = i * i; while (i++ < n); return x; }

/* { dg-final { scan-tree-dump-times {Sinking} 3 "sink" } } */
