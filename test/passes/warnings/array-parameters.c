/* { dg-do compile } */
/* { dg-options "-O2 -Wall" } */

void four (int a[4]), least (int a[static 4]), reads (const int a[4]), counted (int n, int a[n]);
void grid (int a[2][3]), any (int a[]);
extern int a3[3], a4[4], row[1][3];
struct pair { int first[2], second[4]; };
static int inlined (int a[4]) { return a[0]; }

void small (void) { four (a3); } /* { dg-warning {accessing 16 bytes in a region of size 12} } */
void exact (void) { four (a4); } /* { dg-bogus "" } */
void small_static (void) { least (a3); } /* { dg-warning {-Wstringop-overflow=} } */
void small_source (void) { reads (a3); } /* { dg-warning {-Wstringop-overread} } */
void long_count (void) { counted (4, a3); } /* { dg-warning {-Wstringop-overflow=} } */
void right_count (void) { counted (3, a3); } /* { dg-bogus "" } */
void negative (void) { counted (-1, a3); } /* { dg-warning {is negative} } */
void rows (void) { grid (row); } /* { dg-warning {accessing 24 bytes} } */
void unbounded (void) { any (a3 + 2); } /* { dg-bogus "" } */
void first_member (struct pair *p) { four (p->first); } /* { dg-warning {region of size 8} } */
void second_member (struct pair *p) { four (p->second); } /* { dg-bogus "" } */
int before_inlining (void) { return inlined (a3); } /* { dg-warning {-Wstringop-overflow=} } */
int past (int a[4]) { return a[5]; } /* { dg-warning {-Warray-bounds} } */
int last (int a[4]) { return a[3]; } /* { dg-bogus "" } */
void passed_on (int a[2]) { four (a); } /* { dg-warning {-Wstringop-overflow=} } */
int no_promise (int a[4]) { return __builtin_object_size (a, 0) == 16 ? a4[9] : 0; } /* { dg-bogus "" } */
