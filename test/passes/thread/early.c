/* { dg-options "--passes=ethread -fdump-tree-ethread-details-stats" } */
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

/* { dg-final { scan-tree-dump-times {Jumps threaded: 2} 1 "ethread" } } */
/* { dg-final { scan-tree-dump {duplication of 2 insns is needed and optimizing for size} "ethread" } } */
