/* { dg-options "-fno-thread-jumps --passes=dom -fdump-tree-dom-details-stats" } */
void use (int), never (void);
void threaded (int a) { if (a) use (1); use (2); if (a) use (3); }

/* { dg-final { scan-tree-dump-not {Jumps threaded} "dom" } } */
