/* { dg-options "--passes=thread -fdump-tree-thread-details-stats" } */
void use (int), never (void);

#define FOUR use (0); use (1); use (2); use (3);

void fifteen (int a)
{
  if (a) use (9);
  FOUR FOUR FOUR use (0); use (1); use (2);
  if (a) use (8);
}

void sixteen (int a)
{
  if (a) use (9);
  FOUR FOUR FOUR FOUR
  if (a) use (8);
}

/* The twenty statements only feed the test, so no copy keeps them. */
#define MIX x = x * 3 + 1; x = (x ^ 5) & 1023;
void dying (int a)
{
  int x = a ? 3 : 4;
  MIX MIX MIX MIX MIX
  if (x > 500) use (8);
}

/* { dg-final { scan-tree-dump-times {Jumps threaded: 2} 2 "thread" } } */
/* { dg-final { scan-tree-dump {duplication of 16 insns is needed, which would copy too many statements} "thread" } } */
/* { dg-final { scan-tree-dump-not {\* 3;.*\* 3;.*\* 3;.*\* 3;.*\* 3;.*\* 3;.*\* 3;.*\* 3;.*\* 3;.*\* 3;.*\* 3;} "thread" } } */
