/* Stores, loads and calls. */
#include <stdlib.h>
#include <string.h>
struct node { int key; struct node *next; };
struct pair { int a, b; };
struct wide { long v[6]; };
void send (const int *, int);
void poll (void);
void fill (int *);
void keep (int *);
int peek (const int *) __attribute__ ((pure));
int ready, table[20000];
volatile int port;
static int counter, limit = 8;

struct node *push (struct node *list, int key)
{ struct node *n = malloc (sizeof *n); n->key = key; n->next = list; return n; }
void report (int code) { int message[2] = { 7, code }; send (message, 2); }
void twice (int code) { int m = code; send (&m, 1); m = 0; send (&m, 1); }
int changed (void) { int before = ready; poll (); return ready - before; }
int ask (void) { int x = 0; fill (&x); return x; }
int later (void) { int x = 1; keep (&x); x = 4; poll (); keep (0); return x; }
int differs (int *p) { int a = peek (p); *p ^= 5; return a - peek (p); }
int overwrite (int *p, int *q) { *p = 1; int seen = *q; *p = 2; return seen; }
void maybe (int *p, int c) { *p = 1; if (c == 40) return; *p = 2; }
void halves (struct pair *p, struct pair s) { *p = s; p->a = 3; }
void clear (int k) { int m[12]; memset (m, 0, sizeof m); m[0] = k; m[11] = k; send (m, 12); }
void reset (struct wide *w, long k) { *w = (struct wide) { 0 }; w->v[0] = k; w->v[5] = k; }
void set (int i, int v) { table[(i & 1023) + 18000] = v; }
void pulse (void) { port = 1; port = 0; }
int settle (void) { port = 3; return port + port; }
void drain (void) { (void) port; }
static __attribute__ ((noinline)) int status (void) { return port; }
int sample (void) { status (); return 0; }
int next_id (void) { return counter++; }
void set_limit (int n) { limit = n; }
int below (int n) { return n < limit; }
static __attribute__ ((noinline)) void put (int *p, int i, int v) { p[0] = v; p[1] = i; }
int second (int i) { int m[2] = { 0, 9 }; put (m, i, 4); return m[1]; }
static __attribute__ ((noinline)) int current (void) { return ready; }
int step (void) { int a = current (); ready = a / 2 + 1; return current () - a; }
static __attribute__ ((noinline)) int bump (void) { return ++ready; }
int bumps (void) { bump (); return 1; }
static __attribute__ ((noinline)) void stash (int *p) { keep (p); }
int stashed (void) { int x = 2; stash (&x); x = 6; poll (); keep (0); return x; }
int late (int *p, int *q, int c) { int v = *p; *q = 77; if (c == 123) return v * 3; return 0; }
void shift (char *p) { memmove (p + 1, p, 3); }
void ones (void *p) { memset (p, 1, 8); }
int joined (char *p, const char *s) { int n = strlen (s); strcpy (p, s); return n; }
int cut (char *s) { int n = strlen (s); if (n > 1) s[1] = 0; return n - strlen (s); }

#ifdef MAIN
int main (void)
{
  int a = 0, b = 0;
  maybe (&a, 1);
  set (1, 2);
  __builtin_printf ("%d %d %d\n", overwrite (&a, &b), below (3), late (&a, &b, 0));
}
#endif
