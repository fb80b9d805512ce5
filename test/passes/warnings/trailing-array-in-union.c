/* { dg-options "-O2 -Wall" } */
/* An array that ends a member of a union may fill the union, and no more.  */
union { char room[40]; struct { char text[1]; } head; } slot;
struct box { union { struct { int n; char text[1]; } l; char room[16]; } u; int tail; };

void mark (void) { slot.head.text[3] = 'x'; }
void last (void) { slot.head.text[39] = 'x'; }
char *end (void) { return &slot.head.text[40]; }
void copy (void) { __builtin_strcpy (slot.head.text, "longer than one"); }
void inner (struct box *b) { b->u.l.text[11] = 'x'; }
void inner_copy (struct box *b) { __builtin_strcpy (b->u.l.text, "eleven long"); }

void past (void) { slot.head.text[40] = 'x'; } /* { dg-warning "above array bounds" } */
void tail (struct box *b) { b->u.l.text[12] = 'x'; } /* { dg-warning "above array bounds" } */
