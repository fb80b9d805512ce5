/* { dg-options "--passes=fold -fdump-tree-fold-details" } */

extern int _setjmp (void *) __attribute__ ((returns_twice));
extern void use (int);

/* `kept` lives across an abnormal edge, so a copy of it is not propagated.  */
int f (void *buffer, int a)
{
  int kept = a;
  if (_setjmp (buffer))
    kept++;
  use (kept);
  return kept;
}

/* { dg-final { scan-tree-dump {_\d+ = kept_\d+\(ab\);} "fold" } } */
