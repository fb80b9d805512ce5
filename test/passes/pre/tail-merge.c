/* Only the arms that do just the same become one. */
/* { dg-options "--passes=pre -fdump-tree-pre-details" } */

void report (int);
int global;

int same (int a, int b) { if (a > 5) { report (global + 1); return 0; } if (b > 5) { report (global + 1); return 0; } return 1; }
int other_result (int a, int b) { if (a > 5) { report (1); return 2; } if (b > 5) { report (1); return 3; } return 1; }
typedef int __attribute__ ((may_alias)) AnyInt;
void other_type (int a, void *p) { if (a > 5) *(int *) p = 0; else *(AnyInt *) p = 0; }

/* { dg-final { scan-tree-dump-times {duplicate of} 1 "pre" } } */
/* { dg-final { scan-tree-dump-times {report \(_} 1 "pre" } } */
/* { dg-final { scan-tree-dump-times {report \(1} 2 "pre" } } */
