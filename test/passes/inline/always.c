/* { dg-options "--passes=einline,inline -fno-inline -g -fdump-tree-optimized" } */
int report (const char *, ...);
static int tiny (int x) { return x; }
static inline __attribute__ ((always_inline)) int forward (const char *format, ...)
{
  return report (format, __builtin_va_arg_pack_len (), __builtin_va_arg_pack ());
}
static int unused_but_kept (void) __attribute__ ((used));
static int unused_but_kept (void) { return 1; }
int f (int x) { return forward ("", tiny (x), 7); }

/* { dg-final { scan-tree-dump "= tiny " "optimized" } } */
/* { dg-final { scan-tree-dump-not "forward" "optimized" } } */
/* { dg-final { scan-tree-dump {report \("", \S+, _\d+, 7\)} "optimized" } } */
/* { dg-final { scan-tree-dump ";; Function unused_but_kept" "optimized" } } */
