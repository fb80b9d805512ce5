/* { dg-options "--passes=inline -fdump-tree-inline-details" } */
void use (int);
#define TEN(x) use (x); use (x); use (x); use (x); use (x); use (x); use (x); use (x); use (x); use (x);
void plain (int x) { TEN (x) TEN (x) }
__attribute__ ((hot)) void heated (int x) { TEN (x) TEN (x) }
static inline void declared (int x) { TEN (x) TEN (x) }
static void once (int x) { TEN (x) TEN (x) TEN (x) TEN (x) TEN (x) }
__attribute__ ((cold)) void chilled (int x) { use (x); use (x); }
void folds (int x, int all) { if (all) { TEN (x) TEN (x) } }

void f (int x)
{
  plain (x), heated (x), declared (x), declared (x), once (x), chilled (x), folds (x, 0);
}

/* { dg-final { scan-tree-dump "f -> plain, --param max-inline-insns-auto" "inline" } } */
/* { dg-final { scan-tree-dump "f -> chilled, call is unlikely" "inline" } } */
/* { dg-final { scan-tree-dump "Inlining heated into f" "inline" } } */
/* { dg-final { scan-tree-dump-times "Inlining declared into f" 2 "inline" } } */
/* { dg-final { scan-tree-dump "Inlining once into f" "inline" } } */
/* { dg-final { scan-tree-dump "Inlining folds into f" "inline" } } */
