/* { dg-do compile } */
/* { dg-options "-O2 -Wall" } */
#include <stdlib.h>
#include <string.h>

extern char eight[8];
struct record { int id; char name[8], rest[8]; };

void set (void) { memset (eight, 1, 12); } /* { dg-warning {offset \[8, 11\] .*-Warray-bounds} } */
void set_all (void) { memset (eight, 1, 8); } /* { dg-bogus "" } */
void source (char *s) { memcpy (s, eight, 12); } /* { dg-warning {-Warray-bounds} } */
void member (struct record *r, char *s) { strncpy (r->name, s, 12); } /* { dg-warning {-Warray-bounds} } */
void across_members (struct record *r, char *s) { memcpy (r->name, s, 12); } /* { dg-bogus "" } */
void *heap (char *s) { return memcpy (malloc (8), s, 12); } /* { dg-warning {-Wstringop-overflow=} } */
