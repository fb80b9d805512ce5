/* { dg-do compile } */
/* { dg-options "-O2 -fdump-tree-optimized" } */
void wrong (int);
#define IS(pointer, type, size) if (__builtin_object_size (pointer, type) != size) wrong (__LINE__)
struct record { char name[6]; int n; char tail[1]; } record;
char small[4], large[10];

void
sizes (struct record *unknown, int c)
{
  char *either = c ? small : large + 2, *heap = __builtin_malloc (20), *name = record.name;
  IS (either, 0, 8);
  IS (either, 2, 4);
  IS (heap + 5, 0, 15);
  IS (name + 1, 0, 15);
  IS (name + 1, 1, 5);
  IS (unknown, 0, -1ul);
  IS (unknown, 2, 0);
  IS (unknown->name, 1, 6);
  IS (unknown->tail, 1, -1ul);
}

/* { dg-final { scan-tree-dump-not {wrong|object_size} "optimized" } } */
