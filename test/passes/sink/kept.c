/* Not past a store, into a loop or to a place that runs as often, and nothing volatile. */
/* { dg-options "--passes=sink -fdump-tree-sink-details" } */

void use (unsigned);
volatile unsigned v;
void stored (unsigned *p, unsigned *q, int c) { unsigned x = *p; *q = 0; if (c) use (x); }
void looped (unsigned a) { unsigned x = a * a; for (int i = 0; i < 4; i++) use (x); }
void joined (unsigned a, int c) { unsigned x = a * a; if (c) use (0); use (x); }
void watched (int c) { unsigned x = v; if (c) use (x); }

/* { dg-final { scan-tree-dump-not {Sinking} "sink" } } */
