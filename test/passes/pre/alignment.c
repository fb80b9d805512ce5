/* An aligned access cannot stand for one that is not.  */
/* { dg-options "-O2 -fdump-tree-pre-details" } */
typedef float aligned __attribute__ ((vector_size (16)));
typedef float unaligned __attribute__ ((vector_size (16), aligned (4)));

void
store (float *p, aligned x, int is_aligned)
{
  if (is_aligned)
    *(aligned *) p = x;
  else
    *(unaligned *) p = x;
}

aligned
load (float *p, aligned x, int is_aligned)
{
  return is_aligned ? *(aligned *) p + x : *(unaligned *) p - x;
}

/* { dg-final { scan-tree-dump-not "duplicate of" "pre" } } */
/* { dg-final { scan-tree-dump-not "code hoisting" "pre" } } */
