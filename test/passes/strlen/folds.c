/* { dg-do run } */
/* { dg-options "-O2 -fdump-tree-optimized" } */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TEST __attribute__ ((noipa)) void
/* No call to it may be left. */
__attribute__ ((noipa)) void survives (int line) { exit (line); }
#define FOLDS(test) if (!(test)) survives (__LINE__)
char buffer[16];

TEST appended (char *p) { strcpy (p, "ab"); strcat (p, "cde"); strcat (p, "f"); FOLDS (strlen (p) == 6); }
TEST shortened (char *p) { strcpy (p, "abcdef"); p[2] = 0; FOLDS (strlen (p) == 2); }
TEST suffix (char *p) { strcpy (p, "abcdef"); FOLDS (strlen (p + 4) == 2); }
TEST copied (char *p, char *s) { size_t n = strlen (s); strcpy (p, s); FOLDS (strlen (p) == n); }
TEST differs (char *p) { strcpy (p, "abcde"); FOLDS (strcmp (p, "abd") != 0); }
TEST printed (char *p) { FOLDS (sprintf (p, "%3d|%#x|%.2s|%#o", -7, 255, "abc", 8) == 15); }
TEST printed_range (char *p, int n) { FOLDS (snprintf (p, 2, "%d", n & 255) <= 3); }
TEST compared (void) { if (strcmp (buffer, "yes") == 0) abort (); }

int
main (void)
{
  appended (buffer);
  shortened (buffer);
  suffix (buffer);
  copied (buffer, "text");
  differs (buffer);
  printed (buffer);
  printed_range (buffer, 200);
  compared ();
  return 0;
}

/* { dg-final { scan-tree-dump-not {survives \(\d} "optimized" } } */
/* { dg-final { scan-tree-dump-not {(strcpy|strcat|strcmp) \(} "optimized" } } */
/* { dg-final { scan-tree-dump-times {memcmp \(} 1 "optimized" } } */
