/* Two reads of an argument that is not used differ only in how far they step. */
/* { dg-options "--passes=dce,pre -fdump-tree-pre-details" } */

void skip (__builtin_va_list list, int is_float)
{
  if (is_float) __builtin_va_arg (list, double); else __builtin_va_arg (list, int);
}

/* { dg-final { scan-tree-dump-not {duplicate of} "pre" } } */
/* { dg-final { scan-tree-dump-times {VA_ARG} 2 "pre" } } */
