/* { dg-options "--passes=profile_estimate -fdump-tree-profile_estimate" } */
void use (void);
void stop (int) __attribute__ ((noreturn));
void rare (void) __attribute__ ((cold));
int g;

void equal_and_call (int x) { if (x == 7) use (); }
void null (int *p) { if (!p) g = 1; }
void positive (int x) { if (x > 0) g = 1; }
void expected (int x) { if (__builtin_expect (x > 5, 0)) use (); }
void fatal (int x) { if (x == 7) stop (1); }
void cold (int x) { if (x > 5) rare (); }
void loop (int *p) { while (*p++ > 5) g++; }
void unknown (int x, int y) { if (x < y) g = 1; }

/* { dg-final { scan-tree-dump {goto <bb 3>; \[20.24%\]} "profile_estimate" } } */
/* { dg-final { scan-tree-dump {goto <bb 3>; \[30.00%\]} "profile_estimate" } } */
/* { dg-final { scan-tree-dump {goto <bb 3>; \[59.00%\]} "profile_estimate" } } */
/* { dg-final { scan-tree-dump {goto <bb 3>; \[10.00%\]} "profile_estimate" } } */
/* { dg-final { scan-tree-dump {goto <bb 3>; \[0.04%\]} "profile_estimate" } } */
/* { dg-final { scan-tree-dump {goto <bb 3>; \[0.00%\]} "profile_estimate" } } */
/* { dg-final { scan-tree-dump {goto <bb 3>; \[89.00%\]} "profile_estimate" } } */
/* { dg-final { scan-tree-dump "no prediction heuristics: 50.00%" "profile_estimate" } } */
/* { dg-final { scan-tree-dump-not {= __builtin_expect} "profile_estimate" } } */
