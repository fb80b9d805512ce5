/* GCC 15 */
#include "check.h"
const unsigned char whole[] = {
#embed "embedded.txt"
};
signed char framed[200] = { 1, 2,
#embed "embedded.txt" limit (100) suffix (, -3)
};
char sparse[5000] = { [10] =
#embed "embedded.txt"
  , [40] = 7, [4900] = 9 };
int widened[] = {
#embed "embedded.txt"
};
struct { int n; unsigned char rows[2][70]; } nested = { 3,
#embed "embedded.txt"
};
struct { short n; char rest[]; } flexible = { 4, {
#embed "embedded.txt"
} };
KEEP void local (int n) { unsigned char own[] = { n,
#embed "embedded.txt"
  , n }; own[5]++; add_bytes (own, sizeof own); }
int main (void)
{
  add_bytes (whole, sizeof whole), add_bytes (framed, sizeof framed), add_bytes (sparse, sizeof sparse), show ("arrays");
  add_bytes (widened, sizeof widened), add_bytes (&nested, sizeof nested), add_bytes (flexible.rest, sizeof whole), local (3);
  add (whole[84]), add (framed[86]), show ("others");
}
