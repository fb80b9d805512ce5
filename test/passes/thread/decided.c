/* { dg-options "--passes=thread -fdump-tree-thread-details-stats" } */
void use (int), never (void);

void through_phi (int a)
{
  int found;
  if (a) { use (1); found = 1; } else { use (2); found = 0; }
  if (found) use (3);
}

void computed (int a)
{
  int x;
  if (a) { use (1); x = 4; } else { use (2); x = 7; }
  if (x * 3 + 1 == 13) use (3);
}

void earlier_test (int a)
{
  if (a > 5) use (1);
  use (2);
  if (a > 5) use (3);
}

void relation (int a, int b)
{
  if (a < b) use (1); else use (2);
  if (b <= a) use (3);
}

void by_range (unsigned char c, int a)
{
  int x = a ? c : -1;
  use (x);
  if (x < 0) use (3);
}

void to_case (int a)
{
  int x;
  if (a) { use (1); x = 2; } else { use (2); x = 9; }
  switch (x) { case 1: never (); break; case 2: use (4); break; default: use (5); }
}

void from_case (int a)
{
  switch (a) { case 1: use (1); break; case 2: use (2); break; default: use (0); }
  if (a == 2) use (3);
}

void addresses (int a)
{
  static int object;
  int *p = a ? &object : 0;
  use (0);
  if (p) use (3);
}

/* { dg-final { scan-tree-dump-times {Jumps threaded: 2} 7 "thread" } } */
/* { dg-final { scan-tree-dump-times {Jumps threaded: 3} 1 "thread" } } */
/* { dg-final { scan-tree-dump-times {if \(} 7 "thread" } } */
/* { dg-final { scan-tree-dump-times {switch \(} 1 "thread" } } */
/* { dg-final { scan-tree-dump {Registering jump thread: \(3, 5\) incoming edge;  \(5, 6\) nocopy;} "thread" } } */
/* { dg-final { scan-tree-dump-not {never \(\)} "thread" } } */
