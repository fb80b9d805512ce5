/* { dg-do compile } */
/* { dg-options "-O2 -Wall" } */
#include <stdlib.h>
#include <string.h>

void use (void *);
extern int five[5], grid[3][4], unsized[];
extern char text[16];
struct inner { int a[2]; int n; };
struct open { int n; int tail[1]; };

int above (void) { return five[5]; } /* { dg-warning {subscript 5 is above array bounds of 'int\[5\]'} } */
int last (void) { return five[4]; } /* { dg-bogus "" } */
int below (void) { return five[-1]; } /* { dg-warning {is below array bounds} } */
void store_above (void) { five[7] = 1; } /* { dg-warning {-Warray-bounds} } */
int range_above (int i) { return i > 4 ? five[i] : 0; } /* { dg-warning {-Warray-bounds} } */
int range_may_fit (int i) { return i > 3 ? five[i] : 0; } /* { dg-bogus "" } */
int range_below (int i) { return i < 0 ? five[i] : 0; } /* { dg-warning {is below} } */
int any_index (int i) { return five[i]; } /* { dg-bogus "" } */
int *one_past (void) { return &five[5]; } /* { dg-bogus "" } */
int *two_past (void) { return &five[6]; } /* { dg-warning {-Warray-bounds} } */
int column (void) { return grid[0][4]; } /* { dg-warning {'int\[4\]'} } */
int corner (void) { return grid[2][3]; } /* { dg-bogus "" } */
int member (struct inner *p) { return p->a[2]; } /* { dg-warning {'int\[2\]'} } */
int trailing (struct open *p) { return p->tail[5]; } /* { dg-bogus "" } */
int unknown_length (void) { return unsized[99]; } /* { dg-bogus "" } */
int through_pointer (void) { int *p = five; return p[6]; } /* { dg-warning {outside array bounds} } */
int back_inside (void) { int *p = five + 5; return p[-1]; } /* { dg-bogus "" } */
void heap (void) { int *p = malloc (8); p[2] = 0; use (p); } /* { dg-warning {outside array bounds} } */
void heap_fits (void) { int *p = malloc (8); p[1] = 0; use (p); } /* { dg-bogus "" } */
void loop (void) { for (int i = 0; i < 5; i++) five[i] = i; } /* { dg-bogus "" } */
void short_loop (int n) { for (int i = 0; i < n; i++) five[i] = i; } /* { dg-bogus "" } */
void overlap (void) { memcpy (text, text + 2, 5); } /* { dg-warning {overlaps 3 bytes at offset 2} } */
void apart (void) { memcpy (text, text + 5, 5); } /* { dg-bogus "" } */
void move (void) { memmove (text, text + 2, 5); } /* { dg-bogus "" } */
void overlap_range (char *p, size_t n) { if (n > 4 && n < 9) memcpy (p + 3, p, n); } /* { dg-warning {-Wrestrict} } */
void may_be_apart (char *p, size_t n) { memcpy (p + 3, p, n); } /* { dg-bogus "" } */
void string_overlap (void) { strcpy (text, "abcdef"); strcpy (text + 2, text); } /* { dg-warning {-Wrestrict} } */
void string_apart (void) { strcpy (text, "abc"); strcpy (text + 4, text); } /* { dg-bogus "" } */
