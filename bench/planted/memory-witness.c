#include "witness.h"
struct node { int key; struct node *next; };
struct pair { int a, b; };
struct wide { long v[6]; };
extern int ready, table[];
static int *kept;
void send (const int *p, int n) { while (n--) show (*p++); }
void poll (void) { ready += 2; if (kept) show ((*kept)++); }
void fill (int *p) { *p = 11; }
void keep (int *p) { kept = p; }
int peek (const int *p) { return *p * 3; }
struct node *push (struct node *, int);
void halves (struct pair *, struct pair), reset (struct wide *, long);
void report (int), twice (int), maybe (int *, int), clear (int), set (int, int), pulse (void);
void drain (void), set_limit (int), shift (char *), ones (void *);
int changed (void), ask (void), later (void), differs (int *), overwrite (int *, int *);
int settle (void), sample (void), next_id (void), below (int), second (int), step (void);
int bumps (void), stashed (void), late (int *, int *, int), joined (char *, const char *), cut (char *);

int witness (void)
{
  for (int i = 0; i < 130; i++)
    {
      int a = i, b = 5;
      struct node *n = push (push (0, 1), i);
      struct pair p = { 1, 2 };
      struct wide w = { { 1, 2, 3, 4, 5, 6 } };
      char text[16] = "abcdefghijklmno", copy[16] = "zzzzzzzzzzzzzzz";
      show (n->key + n->next->key);
      report (i); twice (i); clear (i); pulse (); drain ();
      show (changed ()); show (ask ()); show (later ()); show (differs (&a));
      show (overwrite (&a, &a)); show (overwrite (&a, &b));
      maybe (&b, i); show (b);
      halves (&p, (struct pair) { 8, i }); bytes (&p, sizeof p);
      reset (&w, i); bytes (&w, sizeof w);
      set (i, i); show (table[i + 18000]);
      show (settle ()); show (sample ()); show (next_id ());
      show (below (9)); set_limit (i); show (second (i)); show (step ());
      show (bumps ()); show (ready); show (stashed ()); show (late (&a, &a, i));
      shift (text); show (joined (copy, text + 9)); ones (text); show (cut (text));
      bytes (text, 16); bytes (copy, 16);
    }
  return 0;
}
