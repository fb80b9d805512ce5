/* GCC 11 */
#include "check.h"
KEEP uint32_t zip (uint32_t c, uint8_t d) { c ^= d; for (int i = 0; i < 8; i++) c = c & 1 ? c >> 1 ^ 0xedb88320 : c >> 1; return c; }
KEEP uint16_t modem (uint16_t c, uint8_t d) { c ^= d << 8; for (int i = 0; i < 8; i++) c = c & 0x8000 ? c << 1 ^ 0x1021 : c << 1; return c; }
KEEP uint16_t bitwise (uint8_t d, uint16_t c) { for (int i = 0; i < 8; i++) { int x = (d ^ c) & 1; d >>= 1; c >>= 1; if (x) c ^= 0xa001; } return c; }
KEEP uint32_t whole (uint32_t c) { for (int i = 0; i < 32; i++) c = c & 0x80000000 ? c << 1 ^ 0x04c11db7 : c << 1; return c; }
KEEP uint64_t wide (uint64_t c, uint8_t d) { c ^= d; for (int i = 0; i < 8; i++) c = c & 1 ? c >> 1 ^ 0xc96c5795d7870f42 : c >> 1; return c; }
int main (void)
{
  EACH { uint64_t a = next (), b = next ();
    add (zip (a, b)), add (modem (a, b)), add (bitwise (a, b)), add (whole (a)), add (wide (a, b));
#if __GNUC__ >= 15
    add (__builtin_crc8_data8 (a, b, 0x12)), add (__builtin_rev_crc16_data8 (a, b, 0x1021));
    add (__builtin_crc32_data16 (a, b, 0x4c11db7)), add (__builtin_rev_crc32_data32 (a, b, 0x1edc6f41));
    add (__builtin_crc64_data64 (a, b, 0x42f0e1eba9ea3693)), add (__builtin_rev_crc64_data16 (a, b, 0x1b));
#endif
  }
  show ("crc");
}
