/* { dg-options "--param max-jump-thread-duplication-stmts=1 --passes=thread -fdump-tree-thread-details-stats" } */
void use (int), never (void);

void none (int a)
{
  if (a) use (1); else use (2);
  if (a) use (3);
}

void two (int a)
{
  if (a) use (1); else use (2);
  use (4);
  use (5);
  if (a) use (3);
}

/* { dg-final { scan-tree-dump-times {Jumps threaded: 2} 1 "thread" } } */
/* { dg-final { scan-tree-dump {max-jump-thread-duplication-stmts is 1} "thread" } } */
