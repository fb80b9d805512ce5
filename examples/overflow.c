#include <string.h>

char name[8];
void log_event (void);

static void
blank (char *text, int size)
{
  memset (text, ' ', size);
}

/* Wrong only once `blank` is inlined. */
void
reset (void)
{
  blank (name, 12);
}

/* Wrong on one path, which shows once that path has a copy of its own. */
int
store (const char *text, int is_long)
{
  int size = is_long ? 11 : 7;
  memcpy (name, text, size);
  if (is_long)
    log_event ();
  return size;
}
