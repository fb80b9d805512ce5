/* a + (b - a) is b, and owes nothing to the restrict on a. */
/* { dg-options "--passes=fre -fdump-tree-fre" } */

int further (int *restrict a, int *b, int i) { long d = b - a; *b = 1; a[d + i] = 2; return *b; }
int backwards (char *restrict a, char *b, int i) { long d = a - b; char *c = a + i; *b = 1; c[-d] = 2; return *b; }
int own (int *restrict a, int *b, int i, long *size) { int *end = a + i; *size = end - a; *b = 7; *end = 2; return *b; }

long distance (int *, int *), pure_distance (int *, int *) __attribute__ ((pure));
int converted (char *restrict a, char *b) { long d = (long) b - (long) a; *b = 1; a[d] = 2; return *b; }
int called (int *restrict a, int *b) { long d = distance (a, b); *b = 1; a[d] = 2; return *b; }
int lent (int *restrict a, int *restrict b) { long d = pure_distance (a, b); *b = 1; a[d] = 2; return *b; }
int unrelated (int *restrict a, int *b) { long d = distance (b, b); *b = 8; a[d] = 2; return *b; }

/* { dg-final { scan-tree-dump-times {return 8;} 1 "fre" } } */
/* { dg-final { scan-tree-dump-not {return 1;} "fre" } } */
/* { dg-final { scan-tree-dump-times {return 7;} 1 "fre" } } */
