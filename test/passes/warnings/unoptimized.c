/* { dg-do compile } */
/* { dg-options "-O0 -Wall" } */
#include <stdio.h>
#include <stdlib.h>

int unset (void) { int n; return n; } /* { dg-warning {is used uninitialized} } */
int set (int c) { int n; if (c) n = 1; else n = 2; return n; } /* { dg-bogus "" } */
void not_heap (void) { int n; free (&n); } /* { dg-warning {-Wfree-nonheap-object} } */
void heap (void) { free (malloc (1)); } /* { dg-bogus "" } */
void format (int n) { char a[4]; sprintf (a, "%5d", n); puts (a); } /* { dg-warning {-Wformat-overflow=} } */
void format_fits (int n) { char a[8]; sprintf (a, "%5d", n); puts (a); } /* { dg-bogus "" } */
