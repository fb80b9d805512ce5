/* { dg-options "-O2 -fdump-tree-lim2-details" } */
/* A load may leave its guard only if its type and alignment are sure to be right.  */
struct { int count; float ratio; } known;
long unknown;
static inline float as_float (void *p) { return *(float *) p; }

void declared (float *restrict out, char *wanted, int n)
{ for (int i = 0; i < n; i++) if (wanted[i]) out[i] = as_float (&known.ratio); }

void punned (float *restrict out, char *is_float, int n)
{ for (int i = 0; i < n; i++) if (is_float[i]) out[i] = as_float (&unknown); }

/* { dg-final { scan-tree-dump "Moving statement\n\[^\n\]*known \\+ 4B" "lim2" } } */
/* { dg-final { scan-tree-dump-not "Moving statement\n\[^\n\]*unknown" "lim2" } } */
