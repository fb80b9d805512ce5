/* A callee may reach *b as a + (b - a), though its summary speaks only of a. */
/* { dg-options "--passes=modref,fre -fdump-tree-fre" } */

static void subtracts (char *a, char *b) { a[b - a] = 2; }
static void adds (char *a, long d) { a[d] = 2; }
static void first (char *a) { *a = 2; }

int inside (char *restrict a, char *b) { *b = 1; subtracts (a, b); return *b; }
int split (char *restrict a, char *b) { long d = (long) b - (long) a; *b = 1; adds (a, d); return *b; }
int beside (char *restrict a) { a[1] = 7; first (a); return a[1]; }

/* { dg-final { scan-tree-dump-not {return 1;} "fre" } } */
/* { dg-final { scan-tree-dump-times {return 7;} 1 "fre" } } */
