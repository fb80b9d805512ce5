/* { dg-do compile } */
/* { dg-options "-O2" } */

void four (int a[4]);

void plain (int a[2]) { four (a); } /* { dg-bogus "" } */
void promised (int a[static 3]) { four (a); a[0] = 1; } /* { dg-warning {-Wstringop-overflow=} } */
