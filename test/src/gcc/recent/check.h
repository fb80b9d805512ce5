/* What the programs here share: numbers that no compiler foresees, and a sum of results. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#define KEEP __attribute__ ((noipa))
#define N 37
#define EACH for (int i = 0; i < N; i++)
static uint64_t seed = 88172645463325252u, sum;
/* Often near 0, or near the limit of some width. */
KEEP static uint64_t next (void)
{
  seed ^= seed << 13, seed ^= seed >> 7, seed ^= seed << 17;
  switch (seed % 8)
    {
    case 0: return 0;
    case 1: return (seed >> 8) % 5 - 2;
    case 2: return (1ull << ((8 << (seed >> 8) % 4) - 1)) - (seed >> 16) % 2;
    default: return seed >> 3 | seed << 61;
    }
}
KEEP static void add (uint64_t x) { sum = (sum ^ x ^ x >> 32) * 1099511628211u + 1; }
KEEP static void add_bytes (const void *p, size_t n) { while (n--) add (((const uint8_t *) p)[n]); }
KEEP static void show (const char *what) { printf ("%s %llx\n", what, (unsigned long long) sum); sum = 0; }
