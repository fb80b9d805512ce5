/* A second exit, a step that varies, and a count that needs a division. */
/* { dg-options "--passes=sccp -fdump-tree-sccp-details" } */

int search (int *p) { int i; for (i = 0; i < 4; i++) if (p[i]) break; return i; }
unsigned varies (unsigned *p) { unsigned s = 0; for (int i = 0; i < 4; i++) s += p[i]; return s; }
int thirds (short n) { int i; for (i = 0; i < n; i += 3) continue; return i; }

/* { dg-final { scan-tree-dump-not {final value replacement} "sccp" } } */
