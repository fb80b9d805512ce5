/* Only what the program never takes the address of is known. */
/* { dg-options "--passes=static-var,fre -fdump-tree-fre" } */

static int step = 3, table[] = { 4, 5 }, unread, counter, lent = 6, listed = 7;
static volatile int port = 8;
static int __attribute__ ((used)) for_assembler;
int shared = 9, *pointers[] = { &listed };
void gone (void);
void keep (int *);

void constants (void) { if (step != 3 || table[1] != 5) gone (); }
void stores (int x) { unread = x; for_assembler = x; }
int unaliased (int *p) { int old = counter; counter = 1; *p = 2; if (counter != 1) gone (); return old; }
int others (void) { keep (&lent); return lent ^ listed ^ port ^ shared; }

/* { dg-final { scan-tree-dump-not {gone \(|unread} "fre" } } */
/* { dg-final { scan-tree-dump {for_assembler = } "fre" } } */
/* { dg-final { scan-tree-dump {= lent;} "fre" } } */
/* { dg-final { scan-tree-dump {= listed;} "fre" } } */
/* { dg-final { scan-tree-dump { port;} "fre" } } */
/* { dg-final { scan-tree-dump {= shared;} "fre" } } */
