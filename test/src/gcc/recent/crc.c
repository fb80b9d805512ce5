/* GCC 11 */
__attribute__ ((noipa)) unsigned char crc (unsigned char c)
{ for (int i = 0; i < 8; i++) c = (c & 0x80) ? (c << 1) ^ 7 : c << 1; return c; }
int main (void) { return crc (1) - 7; }
