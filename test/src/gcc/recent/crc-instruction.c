/* GCC 11 -msse4.2 -mpclmul */
#include "check.h"
#define REFLECTED(NAME, T, D, POLYNOMIAL) KEEP T NAME (T c, D d) { c ^= d; \
  for (int i = 0; i < 8 * (int) sizeof d; i++) if (c & 1) c = c >> 1 ^ POLYNOMIAL; else c >>= 1; return c; }
REFLECTED (byte, uint32_t, uint8_t, 0x82f63b78) REFLECTED (word, uint32_t, uint32_t, 0x82f63b78)
REFLECTED (modbus, uint16_t, uint8_t, 0xa001) REFLECTED (dallas, uint8_t, uint8_t, 0x8c)
KEEP uint16_t apart (uint16_t c, uint8_t d) { for (int i = 0; i < 8; i++, d <<= 1) if ((c >> 15) ^ (d >> 7)) c = c << 1 ^ 0x8005; else c <<= 1; return c; }
KEEP uint32_t buffer (const uint8_t *p, int n) { uint32_t c = -1; while (n--) { c ^= (uint32_t) *p++ << 24; for (int i = 0; i < 8; i++) if (c & 0x80000000) c = c << 1 ^ 0x4c11db7; else c <<= 1; } return c; }
int main (void)
{
  EACH { uint64_t a = next (), b = next ();
    add (byte (a, b)), add (word (a, b)), add (modbus (a, b)), add (dallas (a, b)), add (apart (a, b)), add (buffer ((void *) &a, 8)); }
  show ("crc");
}
