/* { dg-do compile } */
/* { dg-options "-O2" } */

void four (int a[4]);

void plain (int a[2]) { four (a); } /* { dg-bogus "" } */
void promised (int a[static 2]) { four (a); } /* { dg-warning {-Wstringop-overflow=} } */
