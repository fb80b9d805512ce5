/* Invariants leave their loops, and signed arithmetic that may not have run turns unsigned. */
/* { dg-options "--passes=ch,lim -fdump-tree-lim-details" } */

int g;
void load (float *out, int *p, int n) { for (int i = 0; i < n % 4; i++) out[i] = *p; }
void maybe (char *out, int a, int b) { for (int i = 0; i < 4; i++) if (out[i]) out[i] = a * b; }
void global (float *out) { for (int i = 0; i < 4; i++) if (out[i] > 0) out[i] = g; }
int length (const char *s) { int n = 0; for (unsigned i = 0; i < __builtin_strlen (s); i++) n += s[i]; return n; }
unsigned quotient (unsigned a, unsigned b) { unsigned s = 0; for (int i = 0; i < 4; i++) s += a / b; return s; }

/* { dg-final { scan-tree-dump-times {Moving statement\s+\w+ = \*p_} 1 "lim" } } */
/* { dg-final { scan-tree-dump-times {Moving statement\s+\w+ = a_\d+\(D\) / b_} 1 "lim" } } */
/* { dg-final { scan-tree-dump-times {Moving statement\s+[\w.]+ = g;} 1 "lim" } } */
/* { dg-final { scan-tree-dump-times {Moving statement\s+\w+ = \w*strlen} 1 "lim" } } */
