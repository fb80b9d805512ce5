/* { dg-options "-O2 -fdump-tree-tailc" } */
/* A const function can compare an address that it gets in a struct or an integer.  */
struct ref { int *p; };
int by_struct (struct ref) __attribute__ ((const));
int by_integer (long) __attribute__ ((const));
int by_number (int) __attribute__ ((const));
void fill (int *);

int wrapped (void) { int x; struct ref r = { &x }; return by_struct (r); }
int converted (void) { int x; return by_integer ((long) &x); }
int unrelated (int n) { int x; fill (&x); return by_number (n); }

/* { dg-final { scan-tree-dump-not "by_(struct|integer) \[^\n\]*tail call" "tailc" } } */
/* { dg-final { scan-tree-dump "by_number \[^\n\]*tail call" "tailc" } } */
