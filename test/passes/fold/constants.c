/* { dg-do run } */
/* { dg-options "--passes=fold -fdump-tree-fold" } */

struct entry { signed char tag; int low : 5, high : 11; const char *name; double weight; };
static const struct entry table[4] = { { 1, -3, 700, "one", 0.5 }, [2] = { -2, 7, -9, "three", 4.0 } };
static const short runs[100] = { [10 ... 59] = 6, 7 };
static const union { unsigned word; unsigned char bytes[4]; } pun = { 0x11223344 };
static const struct { int count; char tag; char rest[]; } flexible = { 1, 2, { 3, 4 } };
const int replaceable[1] __attribute__ ((weak)) = { 5 };
const volatile int port = 6;
int variable = 7;
extern void link_error (void);

#define FOLDS(condition) if (!(condition)) link_error ()

int main (void)
{
  int zero = 0, two = 2, sum;
  unsigned word = 0x00f0;
  double square = 2.0, half = -2.5;
  const char *text = "hello";
  const short *run = runs;

  FOLDS (table[zero].low == -3 && table[zero].high == 700 && table[two].tag == -2);
  FOLDS (table[two - 1].name == 0 && table[two].name[two] == 'r' && table[two].weight == 4.0);
  FOLDS (run[9] == 0 && run[59] == 6 && run[60] == 7 && run[99] == 0);
  FOLDS (pun.bytes[two] == 0x22 && text[4] == 'o' && text[5] == 0);
  FOLDS (flexible.rest[two - 1] == 4);
  FOLDS (run + 3 != run && (run + 7) - run == 7 && text != 0);
  FOLDS (__builtin_popcount (word) == 4 && __builtin_clz (word) == 24 && __builtin_ffs (word) == 5);
  FOLDS (__builtin_bswap32 (word) == 0xf0000000 && __builtin_ctzl (word) == 4);
  FOLDS (__builtin_add_overflow (two, 2147483647, &sum) && !__builtin_mul_overflow (two, 4, &sum));
  FOLDS (__builtin_sqrt (square) == 1.4142135623730951 && __builtin_floor (half) == -3.0);
  FOLDS (__builtin_round (half) == -3.0 && __builtin_ceil (half) == -2.0);
  return replaceable[zero] + port + variable - 18;
}

/* { dg-final { scan-tree-dump-not "link_error" "fold" } } */
/* { dg-final { scan-tree-dump {= replaceable\[0\];} "fold" } } */
/* { dg-final { scan-tree-dump {=\{v\} port;} "fold" } } */
/* { dg-final { scan-tree-dump "= variable;" "fold" } } */
