/* { dg-do compile } */
/* { dg-options "-O2" } */
#include <stdlib.h>
#include <string.h>

void use (void *);
extern char four[4], eight[8], unsized[];
struct pair { char first[4]; char second[8]; int n; };
struct open { int n; char tail[1]; };
const char bare[3] = "abc", ended[4] = "abc";
__attribute__ ((access (write_only, 1, 2))) void fill (int *, int);
__attribute__ ((access (read_only, 1, 2))) void scan (const char *, int);
__attribute__ ((alloc_size (1))) void *grab (int);

void copy_over (char *s) { memcpy (four, s, 5); } /* { dg-warning {writing 5 bytes into a region of size 4} } */
void copy_fits (char *s) { memcpy (eight, s, 7); } /* { dg-bogus "" } */
void move_over (char *s) { memmove (eight + 6, s, 3); } /* { dg-warning {region of size 2} } */
void move_fits (char *s) { memmove (eight + 5, s, 3); } /* { dg-bogus "" } */
void set_over (void) { char b[10]; memset (b, 1, 11); use (b); } /* { dg-warning {-Wstringop-overflow=} } */
void set_fits (void) { char b[10]; memset (b, 1, 10); use (b); } /* { dg-bogus "" } */
void range_over (char *s, size_t n) { if (n > 8 && n < 20) memcpy (eight, s, n); } /* { dg-warning {between 9 and 19 bytes} } */
void range_may_fit (char *s, size_t n) { if (n > 7 && n < 20) memcpy (eight, s, n); } /* { dg-bogus "" } */
void any_size (char *s, size_t n) { memcpy (four, s, n); } /* { dg-bogus "" } */
void offset_over (char *s, int i) { if (i > 5 && i < 8) memcpy (eight + i, s, 3); } /* { dg-warning {region of size 2} } */
void offset_may_fit (char *s, int i) { if (i > 4 && i < 8) memcpy (eight + i, s, 3); } /* { dg-bogus "" } */
void heap_over (char *s) { char *p = malloc (6); memcpy (p, s, 7); use (p); } /* { dg-warning {region of size 6} } */
void heap_fits (char *s) { char *p = malloc (7); memcpy (p, s, 7); use (p); } /* { dg-bogus "" } */
void calloc_over (char *s) { char *p = calloc (2, 3); memcpy (p, s, 7); use (p); } /* { dg-warning {region of size 6} } */
void attribute_over (char *s) { char *p = grab (3); memcpy (p, s, 7); use (p); } /* { dg-warning {region of size 3} } */
void attribute_unknown (char *s, int n) { char *p = grab (n); memcpy (p, s, 7); use (p); } /* { dg-bogus "" } */
void both_over (char *s, int c) { memcpy (c ? four : eight, s, 9); } /* { dg-warning {writing 9 bytes} } */
void one_fits (char *s, int c) { memcpy (c ? four : eight, s, 7); } /* { dg-bogus "" } */
void unknown_size (char *s) { memcpy (unsized, s, 99); } /* { dg-bogus "" } */
void huge (char *d, char *s) { memcpy (d, s, -2); } /* { dg-warning {exceeds maximum object size} } */
void string_over (void) { strcpy (four, "four"); } /* { dg-warning {writing 5 bytes} } */
void string_fits (void) { strcpy (four, "two"); } /* { dg-bogus "" } */
void choice_over (int c) { strcpy (four, c ? "seven" : "eleven"); } /* { dg-warning {region of size 4} } */
void choice_may_fit (int c) { strcpy (four, c ? "one" : "eleven"); } /* { dg-bogus "" } */
void append_over (void) { strcpy (eight, "abcde"); strcat (eight, "fghi"); } /* { dg-warning {-Wstringop-overflow=} } */
void append_fits (void) { strcpy (eight, "abcde"); strcat (eight, "fg"); } /* { dg-bogus "" } */
void member_over (struct pair *p, char *s) { strncpy (p->first, s, 6); } /* { dg-warning {region of size 4} } */
void member_fits (struct pair *p, char *s) { strncpy (p->second, s, 6); } /* { dg-bogus "" } */
void bytes_span_members (struct pair *p, char *s) { memcpy (p->first, s, 12); } /* { dg-bogus "" } */
void trailing (struct open *p, char *s) { strncpy (p->tail, s, 20); } /* { dg-bogus "" } */
void bound_is_size (char *s) { strncat (eight, s, 8); } /* { dg-warning {bound 8 equals destination size} } */
void bound_leaves_room (char *s) { strncat (eight, s, 7 - strlen (eight)); } /* { dg-bogus "" } */
void byte_over (void) { char *p = malloc (4); p[4] = 1; use (p); } /* { dg-warning {writing 1 byte into a region of size 0} } */
void byte_fits (void) { char *p = malloc (4); p[3] = 1; use (p); } /* { dg-bogus "" } */
void read_over (char *d) { memcpy (d, four, 7); } /* { dg-warning {reading 7 bytes from a region of size 4} } */
void read_fits (char *d) { memcpy (d, eight, 7); } /* { dg-bogus "" } */
int compare_over (char *s) { return memcmp (four, s, 7); } /* { dg-warning {-Wstringop-overread} } */
int compare_fits (char *s) { return memcmp (eight, s, 7); } /* { dg-bogus "" } */
void *search_over (int c) { return memchr (four, c, 7); } /* { dg-warning {-Wstringop-overread} } */
size_t no_terminator (void) { return strlen (bare); } /* { dg-warning {missing terminating nul} } */
size_t terminator (void) { return strlen (ended); } /* { dg-bogus "" } */
void copy_bare (char *d) { strcpy (d, bare); } /* { dg-warning {missing terminating nul} } */
size_t bounded_bare (void) { return strnlen (bare, 3); } /* { dg-bogus "" } */
size_t loosely_bounded_bare (void) { return strnlen (bare, 5); } /* { dg-warning {-Wstringop-overread} } */
void access_over (void) { int a[2]; fill (a, 3); } /* { dg-warning {writing 12 bytes into a region of size 8} } */
void access_fits (void) { int a[2]; fill (a, 2); } /* { dg-bogus "" } */
void access_reads_over (void) { scan (four, 5); } /* { dg-warning {reading 5 bytes} } */
void access_negative (int *p) { fill (p, -1); } /* { dg-warning {is negative} } */
void dead (char *s) { int n = 9; if (n <= 4) memcpy (four, s, n); } /* { dg-bogus "" } */
