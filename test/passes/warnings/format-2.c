/* { dg-do compile } */
/* { dg-options "-O2 -Wformat-overflow=2 -Wformat-truncation=2" } */
#include <stdio.h>

extern char four[4], eight[8], twelve[12], wide[32];

void any_int (int n) { sprintf (eight, "%d", n); } /* { dg-warning {between 1 and 11 bytes} } */
void any_int_fits (int n) { sprintf (twelve, "%d", n); } /* { dg-bogus "" } */
void any_long (long n) { sprintf (twelve, "%ld", n); } /* { dg-warning {-Wformat-overflow=} } */
void any_byte_fits (int n) { sprintf (four, "%hhu", n); } /* { dg-bogus "" } */
void string_counts_one (char *s) { sprintf (four, "abc%s", s); } /* { dg-warning {-Wformat-overflow=} } */
void string_has_room (char *s) { sprintf (four, "ab%s", s); } /* { dg-bogus "" } */
void precision_range (char *s, int p) { if (p >= 0 && p < 3) sprintf (four, "%.*s", p, s); } /* { dg-bogus "" } */
void any_double (double x) { sprintf (wide, "%f", x); } /* { dg-warning {-Wformat-overflow=} } */
void exponent_fits (double x) { sprintf (wide, "%e", x); } /* { dg-bogus "" } */
int result_used (int n) { return snprintf (eight, 8, "%d", n); } /* { dg-warning {may be truncated} } */
int never_truncated (int n) { return snprintf (twelve, 12, "%d", n); } /* { dg-bogus "" } */
