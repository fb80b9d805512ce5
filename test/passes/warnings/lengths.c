/* { dg-do compile } */
/* { dg-options "-O2 -Wall" } */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct entry { long id; char name[32]; };
struct open_ended { long id; char name[1]; };
extern char path[32], eight[8];

void trailing (struct entry *e) { snprintf (path, 32, "d/%s", e->name); } /* { dg-warning {-Wformat-truncation=} } */
void trailing_fits (struct entry *e, char *to) { snprintf (to, 34, "d/%s", e->name); } /* { dg-bogus "" } */
void trailing_open (struct open_ended *e) { snprintf (path, 32, "d/%s", e->name); } /* { dg-bogus "" } */
char *no_terminator (char *s) { return strcpy (malloc (strlen (s)), s); } /* { dg-warning {one too many bytes} } */
char *terminator (char *s) { return strcpy (malloc (strlen (s) + 1), s); } /* { dg-bogus "" } */
char *another (char *s, char *t) { return strcpy (malloc (strlen (t)), s); } /* { dg-bogus "" } */
char *shortened (char *s, int i) { char *d = malloc (strlen (s)); s[i] = 0; return strcpy (d, s); } /* { dg-bogus "" } */
void negative (char *d, char *s, int n) { if (n < 0) memcpy (d, s, n); } /* { dg-warning {exceeds maximum object size} } */
void any_sign (char *d, char *s, int n) { memcpy (d, s, n); } /* { dg-bogus "" } */
int long_bound (void) { return strnlen (eight, 32); } /* { dg-warning {bound 32 exceeds source size 8} } */
int right_bound (void) { return strnlen (eight, 8); } /* { dg-bogus "" } */
