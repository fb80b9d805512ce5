/* { dg-options "-O2 -fdump-tree-tailc" } */
/* A store of a local's address that is repeated in its second life may go, and leave no mention.  */
int *g;
void reads_g (void);
void afterwards (void);
void fill (int *);

void stored (void) { for (int i = 0; i < 2; i++) { int x; g = &x; if (i) reads_g (); } }
void passed (void) { { int x; fill (&x); } afterwards (); }

/* { dg-final { scan-tree-dump-not "reads_g \[^\n\]*tail call" "tailc" } } */
/* { dg-final { scan-tree-dump "afterwards \[^\n\]*tail call" "tailc" } } */
