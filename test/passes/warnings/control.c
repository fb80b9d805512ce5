/* { dg-do compile } */
/* { dg-options "-O2 -Werror=free-nonheap-object -Wno-stringop-overread -Wshadow" } */
#include <stdlib.h>
#include <string.h>

extern char four[4]; /* { dg-message {destination object 'four' of size 4} } */

static inline void clear (char *p, int n) { memset (p, 1, n); } /* { dg-warning {writing 9 bytes} } */
static inline void wipe (char *p, int n) { memset (p, 2, n); } /* { dg-bogus "" } */
void loud (void) { clear (four, 9); }

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wstringop-overflow"
void at_call_site (void) { wipe (four, 9); }
void in_place (char *s) { memcpy (four, s, 9); } /* { dg-bogus "" } */
#pragma GCC diagnostic pop
void after_pop (char *s) { memcpy (four, s, 7); } /* { dg-warning {-Wstringop-overflow=} } */

void turned_off (char *d) { memcpy (d, four, 9); } /* { dg-bogus "" } */
void promoted (void) { free (four); } /* { dg-error {-Werror=free-nonheap-object} } */
void *off_by_default (void) { return malloc (0); } /* { dg-bogus "" } */
#pragma GCC diagnostic warning "-Walloc-zero"
void *turned_on (void) { return calloc (1, 0); } /* { dg-warning {-Walloc-zero} } */
