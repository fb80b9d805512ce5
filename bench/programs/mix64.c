/* Heavy in 64-bit arithmetic: a generator, a hash and a modular product. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long rounds = atol(argv[argc - 1]) * 1000;
  uint64_t state = 1, hash = 0;
  int64_t residue = 1;
  for (long i = 0; i < rounds; i++) {
    uint64_t z = state += 0x9e3779b97f4a7c15u;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
    z = (z ^ z >> 27) * 0x94d049bb133111ebu;
    hash = (hash << 5 | hash >> 59) ^ z;
    residue = (residue * 48271 + (int64_t)(z >> 40)) % 1000000007;
  }
  printf("%llx %lld\n", (unsigned long long)hash, (long long)residue);
  return 0;
}
