/* { dg-options "--passes=fold,profile_estimate,ifcombine -fdump-tree-ifcombine" } */
void use (void);
void both_bits (int x) { if (x & 1) if (x & 4) use (); }
void set_and_clear (int x) { if (x & 1) if (!((x >> 3) & 1)) use (); }
void either_mask (int x) { if (x & 3) goto yes; if (x & 48) goto yes; return; yes: use (); }
void same_operands (int a, int b) { if (a <= b) if (b <= a) use (); }
void range (unsigned x) { if (x > 4) if (x < 10) use (); }
void adjacent (int x) { if (x != 0) if (x != 1) use (); }

/* { dg-final { scan-tree-dump-times "optimizing double bit test" 3 "ifcombine" } } */
/* { dg-final { scan-tree-dump-times "optimizing two comparisons" 3 "ifcombine" } } */
/* { dg-final { scan-tree-dump "& 51;" "ifcombine" } } */
