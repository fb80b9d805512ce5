/* { dg-options "--passes=thread -fdump-tree-thread-details-stats" } */
int words (unsigned text)
{
  enum { BETWEEN, INSIDE, DONE } state = BETWEEN;
  int count = 0;
  for (;; text >>= 1)
    switch (state)
      {
      case BETWEEN:
        if (text == 0) state = DONE;
        else if (text & 1) { state = INSIDE; count++; }
        else state = BETWEEN;
        break;
      case INSIDE:
        if (text & 1) state = INSIDE;
        else state = BETWEEN;
        break;
      case DONE:
        return count;
      }
}

/* { dg-final { scan-tree-dump-not {switch \(} "thread" } } */
/* { dg-final { scan-tree-dump {Jumps threaded} "thread" } } */
