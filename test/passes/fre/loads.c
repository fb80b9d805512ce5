/* Each load is known from what came before it. */
/* { dg-options "--passes=fre -fdump-tree-fre" } */

void gone (void);
void kept (void);
void keep (void *);
void effect (void);
struct Pair { int a, b; };
struct Other { long tag; int a; };
struct Bits { unsigned low : 3; int high : 7; };
static const struct { short n; const char *text; } table[] = { { 1, "one" }, { 2, "two" } };
int global, row[8];
int reader (int *) __attribute__ ((pure));

void members (struct Pair *p, struct Pair *q) { p->a = 1; q->b = 2; if (p->a != 1) gone (); }
void structs (struct Pair *p, struct Other *q) { p->a = 1; q->a = 2; if (p->a != 1) gone (); }
void types (int *p, float *q) { *p = 1; *q = 2; if (*p != 1) gone (); }
void restricted (int *restrict p, int *q) { *p = 1; *q = 2; if (*p != 1) gone (); }
void unescaped (int c) { int x = 1, y = 1, z = 3, *p = c ? &x : &y, *q = &z; *p = 2; effect (); if (*q != 3) gone (); }
void parameter (int *p) { int x; keep (&x); x = 1; *p = 2; if (x != 1) gone (); }
void fresh (int *p) { int *q = __builtin_malloc (4); *q = 1; *p = 2; effect (); if (*q != 1) gone (); __builtin_free (q); }
void indexed (int i, int x) { row[i & 7] = x; global = 1; if (row[i & 7] != x) gone (); }
void over_loop (int n) { global = 4; for (int i = 0; i < (n & 7); i++) row[i] = i; if (global != 4) gone (); }
void copies (int x) { struct { int a, b, c[3]; } a, b, c; a.b = x; a.a = 0; b = a; __builtin_memcpy (&c, &b, sizeof c); if (c.b != x) gone (); }
void cleared (int i) { int a[40] = { 0 }; if (a[i & 31]) gone (); a[1] = 5; if (a[7]) gone (); }
void filled (void) { int a[40]; __builtin_memset (a, 1, sizeof a); if (a[3] != 0x01010101) gone (); }
void zeroed (void) { int *p = __builtin_calloc (4, 4); if (p[2]) gone (); __builtin_free (p); }
void pieces (void) { union { char c[4]; int i; } u; u.i = 0; u.c[1] = 2; u.c[0] = 1; if (u.i != 0x201) gone (); }
void punned (void) { union { float f; unsigned u; } x; x.f = 1.0f; if (x.u != 0x3f800000) gone (); }
void low_half (int x) { union { int i; short s; } u; u.i = x; if (u.s != (short) x) gone (); }
void bit_fields (struct Bits *p) { p->high = -3; p->low = 5; int high = p->high; if (high != -3) gone (); }
void constants (void) { int i = 1; if (table[i].n != 2 || table[i].text[1] != 'w') gone (); }
void pure_call (void) { int own[2], x = reader (&global); own[x & 1] = 1; if (x != reader (&global)) gone (); }

/* { dg-final { scan-tree-dump-not {gone \(} "fre" } } */
