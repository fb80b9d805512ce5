/* { dg-do compile } */
/* { dg-options "-O2" } */
#include <string.h>

#define NONSTRING __attribute__ ((nonstring))
struct entry { int kind; char id[4] NONSTRING; char name[8]; char *raw NONSTRING; };
extern char tag[8] NONSTRING, out[64];
void fill (void *);

int member (struct entry *e) { return strlen (e->id); } /* { dg-warning {argument 1 declared attribute 'nonstring'} } */
int neighbour (struct entry *e) { return strlen (e->name); } /* { dg-bogus "" } */
int within (struct entry *e) { return strnlen (e->id, 4); } /* { dg-bogus "" } */
int beyond (struct entry *e) { return strnlen (e->id, 5); } /* { dg-warning {smaller than the specified bound 5} } */
int unknown_bound (struct entry *e, int n) { return strnlen (e->id, n); } /* { dg-bogus "" } */
int compared (struct entry *e, char *s) { return strncmp (e->id, s, 5); } /* { dg-warning {-Wstringop-overread} } */
int short_literal (struct entry *e) { return strncmp (e->id, "ab", 5); } /* { dg-bogus "" } */
int pointer (struct entry *e) { return strlen (e->raw); } /* { dg-warning {-Wstringop-overread} } */
int bounded_pointer (struct entry *e) { return strnlen (e->raw, 100); } /* { dg-bogus "" } */
int parameter (char *p NONSTRING) { return strlen (p); } /* { dg-warning {-Wstringop-overread} } */
int local (void) { char a[4] NONSTRING; fill (a); return strlen (a); } /* { dg-warning {-Wstringop-overread} } */
void global (void) { strcpy (out, tag); } /* { dg-warning {argument 2 declared} } */
void written (struct entry *e, char *s) { strcpy (e->id, s); } /* { dg-bogus "" } */
void as_bytes (struct entry *e) { memcpy (out, e->id, 4); } /* { dg-bogus "" } */
