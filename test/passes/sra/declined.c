/* { dg-options "--passes=sra -fdump-tree-sra" } */
struct point { int x, y; };
union overlap { int whole; short half[2]; };
union truth { _Bool b; char c; };
void escape (struct point *);

int escapes (int a) { struct point p = { a, a }; escape (&p); return p.x; }
int indexed (int i) { int a[2] = { 1, 2 }; return a[i & 1] + a[0]; }
int changing (int a) { volatile struct point p; p.x = a; return p.x; }
int in_part (int a) { union overlap u; u.whole = a; return u.half[1]; }
int narrow (union truth *p, int c) { union truth t = *p; if (c == 77) t.b = 1; p[1] = t; return c == 77 && t.b; }

/* { dg-final { scan-tree-dump-not "Created a replacement" "sra" } } */
