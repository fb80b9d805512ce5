/* A bind of a converted value keeps its scalar type, also twice and deep in its expression. */
/* { dg-options "--passes=dce,stv -g -fdump-tree-stv" } */

void f (__int128 *a, __int128 *b)
{
  __int128 x = *b;
  __int128 twice = x * (x ^ 1);
  int deep = (int) (~x >> 3) & 1;
  *a = x;
}

/* { dg-final { scan-tree-dump-times {Converting chain} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {(?n)DEBUG x => VIEW_CONVERT_EXPR<__int128>} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {(?n)DEBUG twice => .*VIEW_CONVERT_EXPR<__int128>.*VIEW_CONVERT_EXPR<__int128>} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {(?n)DEBUG deep => .*VIEW_CONVERT_EXPR<__int128>} 1 "stv" } } */
