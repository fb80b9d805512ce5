/* { dg-options "--passes=thread -fdump-tree-thread-details-stats" } */
void use (int), never (void);

/* Only the path on which a < b held knows that a >= b fails. */
void one_way (double a, double b)
{
  if (a < b) use (1); else use (2);
  if (a >= b) use (3);
}

/* { dg-final { scan-tree-dump {Jumps threaded: 1} "thread" } } */
/* { dg-final { scan-tree-dump {if \(a_\d+\(D\) >= b} "thread" } } */
