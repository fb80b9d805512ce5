/* { dg-do run } */
/* { dg-options "-O2 -w" } */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TEST __attribute__ ((noipa)) int
#define CHECK(test) if (!(test)) abort ()
struct pair { char first[4], second[8]; } pair;
char buffer[32];

TEST cut (void) { return buffer[1] = 0; }
TEST aliased (char *p, char *q) { strcpy (p, "abcde"); *q = 0; return strlen (p); }
TEST by_call (void) { strcpy (buffer, "abcde"); cut (); return strlen (buffer); }
TEST on_one_path (char *p, int c) { strcpy (p, "abcde"); if (c) p[3] = 0; return strlen (p); }
TEST unknown_byte (char *p, char c) { strcpy (p, "abcde"); p[2] = c; return strlen (p); }
TEST extended (char *p) { strcpy (p, "ab"); p[2] = 'c'; return strlen (p); }
TEST in_loop (char *p) { int n = 0; strcpy (p, "abcde"); for (int i = 4; *p; i--) n += strlen (p), p[i] = 0; return n; }
TEST stale (char *p, char *s) { int n = strlen (s); s[1] = 0; strcpy (p, s); return n + strlen (p); }
TEST past_member (char *p) { return sprintf (p, "%s", pair.first) > 3; }
TEST digits (char *p, int n) { return sprintf (p, "%d", n & 255) == 3; }
TEST precision (char *p, int n) { return sprintf (p, "%.*d", n, 0) == 0; }
TEST ordered (void) { return strcmp (buffer, "b") < 0; }
TEST short_object (char *p) { return strcmp (p, "a long string") == 0; }

int
main (void)
{
  char other[8] = "abc";
  CHECK (aliased (buffer, buffer + 2) == 2);
  CHECK (by_call () == 1);
  CHECK (on_one_path (buffer, 1) == 3 && on_one_path (buffer, 0) == 5);
  CHECK (unknown_byte (buffer, 0) == 2);
  CHECK (extended (buffer) == 5);
  CHECK (in_loop (buffer) == 15);
  CHECK (stale (buffer, other) == 4);
  CHECK (ordered () && !short_object (other));
  memcpy (&pair, "abcdefg", 8);
  CHECK (past_member (buffer));
  CHECK (digits (buffer, 200) && !digits (buffer, 20));
  CHECK (precision (buffer, 0) && !precision (buffer, -1));
  return 0;
}
