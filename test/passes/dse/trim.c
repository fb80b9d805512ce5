/* Ends that are overwritten are cut off, and a hole in the middle is not. */
/* { dg-options "--passes=dse,dse -fdump-tree-dse1-details" } */

struct Record { long first; char text[40]; int last, end; };
void keep (void *);

void clear (int x) { struct Record r = { 0 }; r.first = x; r.end = x; keep (&r); }
void fill (void) { char b[64]; __builtin_memset (b, 0, 64); __builtin_memset (b, 1, 24); keep (b); }
void copy (long *to, long *from) { __builtin_memmove (to, from, 24); to[2] = 0; }
void middle (void) { char b[64]; __builtin_memset (b, 0, 64); b[30] = 1; keep (b); }

/* { dg-final { scan-tree-dump-times {Trimming} 3 "dse1" } } */
/* { dg-final { scan-tree-dump {head = 8, tail = 4} "dse1" } } */
/* { dg-final { scan-tree-dump {head = 24, tail = 0} "dse1" } } */
/* { dg-final { scan-tree-dump {head = 0, tail = 8} "dse1" } } */
