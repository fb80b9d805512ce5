/* Calls that pass or return other types follow another convention, and stay apart. */
/* { dg-options "--passes=pre -fdump-tree-pre-details" } */

union { struct { double d; } real; struct { long l; } whole; } u;
struct Big { long x[8]; };
void take (int, ...);

void other_argument (int c) { if (c) take (c, u.real); else take (c, u.whole); }
void other_result (int c, void (*f) (void)) { if (c) ((struct Big (*) (long)) f) (5); else ((void (*) (long)) f) (5); }
void same (int c) { if (c) take (7, u.real); else take (7, u.real); }

/* { dg-final { scan-tree-dump-times {duplicate of} 1 "pre" } } */
/* { dg-final { scan-tree-dump-times {take \(c_} 2 "pre" } } */
/* { dg-final { scan-tree-dump-times {\(5l?\);} 2 "pre" } } */
