/* { dg-do compile } */
/* { dg-options "-O2 -Wformat-overflow -Wformat-truncation -Wrestrict" } */
#include <stdio.h>

extern char one[1], four[4], eight[8], wide[32];
struct pair { char first[8]; char second[8]; int n; };

void text_over (void) { sprintf (four, "%s!", "abcd"); } /* { dg-warning {-Wformat-overflow=} } */
void text_fits (void) { sprintf (four, "%s!", "ab"); } /* { dg-bogus "" } */
void terminator_over (void) { sprintf (four, "%d", 1234); } /* { dg-warning {terminating nul past the end} } */
void number_fits (void) { sprintf (four, "%d", -12); } /* { dg-bogus "" } */
void unknown_number (int n) { sprintf (four, "%d", n); } /* { dg-bogus "" } */
void range_over (int n) { if (n >= 0 && n < 99999) sprintf (four, "%d", n); } /* { dg-warning {between 1 and 5 bytes} } */
void range_fits (int n) { if (n >= 0 && n < 999) sprintf (four, "%d", n); } /* { dg-bogus "" } */
void hex_over (unsigned n) { sprintf (four, "%#x", n & 0xfff); } /* { dg-warning {-Wformat-overflow=} } */
void hex_fits (unsigned n) { sprintf (four, "%x", n & 0xfff); } /* { dg-bogus "" } */
void width_over (int n) { sprintf (four, "%6d", n); } /* { dg-warning {region of size 4} } */
void width_fits (int n) { sprintf (four, "%3d", n); } /* { dg-bogus "" } */
void star_over (int w) { if (w > 5 && w < 9) sprintf (four, "%*d", w, 1); } /* { dg-warning {between 6 and 8 bytes} } */
void star_unknown (int w) { sprintf (four, "%*d", w, 1); } /* { dg-bogus "" } */
void precision_over (int n) { sprintf (four, "%.5d", n); } /* { dg-warning {-Wformat-overflow=} } */
void unknown_string (char *s) { sprintf (four, "abc%s", s); } /* { dg-bogus "" } */
void array_over (void) { sprintf (eight, "%s.", wide); } /* { dg-warning {up to 31 bytes} } */
void array_fits (void) { sprintf (eight, "%s.", four); } /* { dg-bogus "" } */
void array_cut (void) { sprintf (eight, "%.7s", wide); } /* { dg-bogus "" } */
void precision_range (char *s, int p) { if (p >= 0 && p < 50) sprintf (four, "%.*s", p, s); } /* { dg-bogus "" } */
void member_over (struct pair *p, int n) { sprintf (p->first, "number %3d", n); } /* { dg-warning {-Wformat-overflow=} } */
void float_over (double x) { sprintf (four, "%f", x); } /* { dg-warning {-Wformat-overflow=} } */
void float_fits (double x) { sprintf (wide, "%f", x); } /* { dg-bogus "" } */
void characters_over (int c) { sprintf (four, "%c%c%%%c", c, c, c); } /* { dg-warning {terminating nul} } */
void truncated (char *d) { snprintf (d, 4, "%d", 12345); } /* { dg-warning {output truncated writing 5 bytes} } */
void whole (char *d) { snprintf (d, 6, "%d", 12345); } /* { dg-bogus "" } */
void may_truncate (void) { snprintf (eight, 8, "%s", wide); } /* { dg-warning {may be truncated} } */
int result_used (void) { return snprintf (eight, 8, "%s", wide); } /* { dg-bogus "" } */
int length_only (int n) { return snprintf (0, 0, "%d", n); } /* { dg-bogus "" } */
void onto_itself (struct pair *p) { sprintf (p->first, "%.2s!", p->first); } /* { dg-warning {argument 3 overlaps} } */
void within_member (struct pair *p) { sprintf (p->first, "ab%.3s", p->first + 1); } /* { dg-warning {-Wrestrict} } */
void neighbour (struct pair *p) { sprintf (p->first, "%s", p->second); } /* { dg-bogus "" } */
void two_structs (struct pair *p, struct pair *q) { sprintf (p->first, "%.2s!", q->first); } /* { dg-bogus "" } */
