/* { dg-do compile } */
/* { dg-options "-O2 -Wformat-overflow -Wformat-truncation -Wrestrict" } */
#include <stdarg.h>
#include <stdio.h>

#define SIZE(p) __builtin_object_size (p, 1)
extern char four[4], wide[64];

void list (va_list ap) { vsprintf (four, "%5d", ap); } /* { dg-warning {between 5 and 11 bytes} } */
void list_fits (va_list ap) { vsprintf (four, "%d%s", ap); } /* { dg-bogus "" } */
void list_stars (va_list ap) { vsprintf (four, "%*d%.*s", ap); } /* { dg-bogus "" } */
void list_cut (va_list ap) { vsnprintf (four, 4, "abc%d", ap); } /* { dg-warning {-Wformat-truncation=} } */
void print (char *s) { __builtin___sprintf_chk (four, 1, SIZE (four), "abcde%s", s); } /* { dg-warning {-Wformat-overflow=} } */
void print_fits (int n) { __builtin___sprintf_chk (four, 1, SIZE (four), "a%d", n); } /* { dg-bogus "" } */
void print_told (char *p, int n) { __builtin___sprintf_chk (p, 1, 2, "abc%d", n); } /* { dg-warning {-Wformat-overflow=} } */
void print_list (va_list ap) { __builtin___vsprintf_chk (four, 1, 4, "%5d", ap); } /* { dg-warning {-Wformat-overflow=} } */
void bound (char *f) { __builtin___snprintf_chk (four, 8, 1, SIZE (four), f, 1); } /* { dg-warning {bound 8 exceeds destination size 4} } */
void bound_unknown (char *p, char *f) { __builtin___snprintf_chk (p, 8, 1, SIZE (p), f, 1); } /* { dg-bogus "" } */
void copy (char *s) { __builtin___memcpy_chk (four, s, 12, SIZE (four)); } /* { dg-warning {'memcpy' writing 12 bytes} } */
void copy_told (char *p, char *s) { __builtin___memcpy_chk (p, s, 12, 8); } /* { dg-warning {region of size 8} } */
void copy_fits (char *s) { __builtin___memcpy_chk (four, s, 3, SIZE (four)); } /* { dg-bogus "" } */
void string (void) { __builtin___strcpy_chk (four, "abcdefg", SIZE (four)); } /* { dg-warning {-Wstringop-overflow=} } */
void append (char *s) { __builtin___strncat_chk (four, s, 4, SIZE (four)); } /* { dg-warning {equals destination size} } */
void overlap (void) { __builtin___memcpy_chk (wide, wide + 2, 20, SIZE (wide)); } /* { dg-warning {-Wrestrict} } */
void no_target (char *p, int n) { if (!p) snprintf (p, 8, "%d", n); } /* { dg-warning {null destination pointer} } */
int length_only (int n) { return snprintf (0, 0, "%d", n); } /* { dg-bogus "" } */
void no_string (char *s) { if (!s) sprintf (wide, "<%s>", s); } /* { dg-warning {argument is null} } */
void known_length (void) { __builtin___strcpy_chk (wide, "ab", 64); __builtin___sprintf_chk (four, 1, 4, "%s!", wide); } /* { dg-bogus "" } */
