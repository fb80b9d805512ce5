/* { dg-options "--passes=fold -fdump-tree-fold-details" } */

extern int _setjmp (void *) __attribute__ ((returns_twice));
extern void use (int);

/* `kept` lives across an abnormal edge, so it is not replaced, and gets no new use.  */
int f (void *buffer, int a)
{
  int kept = a;
  if (_setjmp (buffer))
    kept++;
  use (kept);
  return kept;
}

/* { dg-final { scan-tree-dump-not "Replacing kept" "fold" } } */
/* { dg-final { scan-tree-dump {kept_\d+\(ab\) = a_\d+\(D\);} "fold" } } */
