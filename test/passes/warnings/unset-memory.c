/* { dg-do compile } */
/* { dg-options "-O2 -Wall" } */
#include <stdlib.h>
#include <string.h>

struct point { int x, y; };
int get (void), peek (const int *), fill (int *);
void mark (const void *) __attribute__ ((access (none, 1)));
void take (struct point);

int to_const (void) { int v; return peek (&v); } /* { dg-warning {'v' may be used uninitialized} } */
int to_plain (void) { int v; fill (&v); return peek (&v); } /* { dg-bogus "" } */
int set_on_one_path (int c) { int v; if (c) v = 1; return peek (&v); } /* { dg-bogus "" } */
void only_the_address (void) { int v; mark (&v); } /* { dg-bogus "" } */
int appended (void) { char b[32]; strcat (b, "abc"); return fill ((int *) b); } /* { dg-warning {'b' is used uninitialized} } */
int cleared (void) { char b[32]; b[0] = 0; strcat (b, "abc"); return fill ((int *) b); } /* { dg-bogus "" } */
int member (int c) { struct point p; if (c) p.y = get (); return p.y; } /* { dg-warning {'p.y' may be used} } */
int guarded (int c) { struct point p; if (c) p.y = get (); get (); return c ? p.y : 0; } /* { dg-bogus "" } */
void half_copied (struct point *to) { struct point p; p.x = get (); *to = p; } /* { dg-bogus "" } */
void half_passed (void) { struct point p, q; p.x = get (); q = p; take (q); } /* { dg-bogus "" } */
int heap (void) { int *p = malloc (8); return p ? p[1] : 0; } /* { dg-warning {'p\[1\]' may be used} } */
int heap_filled (void) { int *p = malloc (8); fill (p); return p[1]; } /* { dg-bogus "" } */
int heap_zeroed (void) { int *p = calloc (2, 4); return p[1]; } /* { dg-bogus "" } */
void at_the_end (void) { int a[2]; peek (a + 2); } /* { dg-bogus "" } */
void whole_copy (struct point *to) { struct point p; *to = p; } /* { dg-warning {'p' is used} } */
void heap_copy (struct point *to) { struct point *p = malloc (8); *to = *p; } /* { dg-warning {'\*p' is used} } */
