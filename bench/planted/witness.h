/* A witness calls each function of a program on inputs that suit it, and prints all that results. */
static void show (long value) { __builtin_printf ("%ld\n", value); }
static void bytes (const void *start, int count)
{ for (const unsigned char *p = start; count--; p++) __builtin_printf ("%02x", *p); }

/* The benchmark puts a call of this before each volatile access. */
void volatile_access (void) { __builtin_puts ("volatile"); }
