/* Static data of every form. */
int printf(const char *, ...);
struct flexible { int count; short items[]; };
struct named { char tag; char name[]; };
union either { char c; long l; };
struct flexible primes = { 4, { 2, 3, 5, 7 } };
struct named named = { 'n', "flexible" };
int ranges[100] = { [0 ... 9] = 1, [50] = 2, 3, [90 ... 99] = -1 };
int grid[3][3] = { { 1 }, [2] = { 7, 8, 9 } };
int *middle = &ranges[50], *past = ranges + 100, *literal = (int[]){ 4, 5, 6 };
char *inside = (char *) &grid + 24, *suffix = "prefix" + 3;
long as_number = (long) &ranges[1];
union either either = { .l = -2 };
const __WCHAR_TYPE__ wide[] = L"wéde";
const __CHAR16_TYPE__ *utf16 = u"€";
char padded[10] = "ab\0c\377", clipped[2] = "ab";
long double precise = 0.1L;
double special[] = { __builtin_inf(), -0.0, __builtin_nan("0x5"), 0x1p-1074 };
_Complex double rotation = 1.0 + 2.0i;
int lanes __attribute__((vector_size(16))) = { 1, 2, 3 };
struct self { struct self *me; int (*print)(const char *, ...); } self = { &self, printf };
_Thread_local int per_thread = 3;
_Alignas(64) char aligned[3];
int tentative, original = 11;
extern int other_name __attribute__((alias("original")));
static const struct { const char *name; int value; } table[] = { { "one", 1 }, { __FILE__, 2 } };

static int counter(void) { static int calls = 10; return calls++; }
static int second(void) { static int calls = 20; { static int calls = 30; calls++; } return calls++; }
int twin(void) __attribute__((alias("counter")));
__attribute__((noipa)) int lookup(int n) {
  switch (n) { case 0: return 4; case 1: return 9; case 2: return 1; case 3: return 77; case 4: return 3; case 5: return 8; }
  return 0;
}
__attribute__((noipa)) int pooled(int n) {
  int squares[80] = { 0, 1, 4, 9, 16, 25, 36, 49, 64, 81, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3, 4, 5, 6, 7, 8, 9,
    1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2, 3, 4, 5, 6, 7 };
  squares[n]++;
  return squares[n + 1];
}

int main(void) {
  other_name++;
  printf("%d %s %d %d %d\n", primes.items[3], named.name, ranges[9] + ranges[51] + ranges[95], *middle, literal[2]);
  printf("%d %d %s %d %ld\n", (int) (past - ranges), *(int *) inside, suffix, *(int *) as_number, either.l);
  printf("%x %x %d %c %g %g\n", (int) wide[1], utf16[0], padded[4], clipped[1], special[1], __imag__ rotation);
  self.me->print("%d %d %d %d %s\n", lanes[2], per_thread, (int) ((long) aligned % 64), original + tentative, table[tentative].name);
  int first = counter();
  printf("%d %d %d %d %d %s\n", first, twin(), second(), lookup(3), pooled(6), __func__);
  return 0;
}
