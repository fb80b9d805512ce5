/* `q->t[j]` has no bounds but the object's, whatever element's member `q` was taken from.  */
#include <stdio.h>
#include <stdlib.h>
#define N __attribute__((noipa))
struct head { int n, t[1]; };
struct big { struct head h; int room[8]; };
N int member(struct big (*p)[4], int j) { int s = 0; for (int i = 1; i < 2; i++) { struct head *q = &(*p)[i].h; int *r = &(*p)[1].room[2]; *r = 1; q->t[j] = 5; s += *r; } return s; }
struct big all[4];
N int variable(int j) { int s = 0; for (int i = 1; i < 2; i++) { struct head *q = &all[i].h; int *r = &all[1].room[2]; *r = 1; q->t[j] = 5; s += *r; } return s; }
int main(void) { void *m = calloc(4, sizeof(struct big)); printf("%d %d\n", member(m, 3), variable(3)); free(m); }
