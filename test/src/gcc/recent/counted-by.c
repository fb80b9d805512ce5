/* GCC 15 */
#include "check.h"
#include <stdlib.h>
struct item { short k; char c; };
struct list { unsigned char n; struct item items[] __attribute__ ((counted_by (n))); };
struct outer { int pad; struct { long n; }; char text[] __attribute__ ((counted_by (n))); };
#if __GNUC__ >= 16
struct span { int *data __attribute__ ((counted_by (n))); int n; };
#else
struct span { int *data; int n; };
#endif
static struct list fixed = { 2, { { 1, 2 }, { 3, 4 } } };
static int first (struct span s) { s.data[1] = 8; return s.data[0] + s.data[1]; }
int main (void)
{
  struct list *l = malloc (sizeof *l + 5 * sizeof (struct item));
  *__builtin_counted_by_ref (l->items) = 5;
  for (int i = 0; i < l->n; i++) l->items[i] = fixed.items[i % 2], l->items[i].k += i;
  for (struct item *p = l->items; p < l->items + l->n; p++) add (p->k * p->c);
  struct outer *o = calloc (1, sizeof *o + 6); o->n = 6; strcpy (o->text, "hello"); puts (o->text);
  int two[2] = { 1, 2 }; add (first ((struct span) { two, 2 })), add (two[1]);
  add (__builtin_dynamic_object_size (o->text, 1) >= 6);
  free (l), free (o), show ("counted");
}
