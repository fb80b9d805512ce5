/* Alignments and sections decide where things lie, so emitted C keeps them as they are.  */
#include <stdint.h>
#include <stdio.h>
struct entry { const char *name; long a, b; };
#define ENTRY(x, v) static const struct entry x __attribute__((used, section("tab"), aligned(8))) = { #x, v, v };
ENTRY(a, 1) ENTRY(b, 2) ENTRY(c, 4)
extern const struct entry __start_tab[], __stop_tab[];
#define BYTES(x) char x[17] __attribute__((used, section("bytes"), aligned(1))) = #x;
BYTES(d) BYTES(e)
extern char __start_bytes[], __stop_bytes[];
#define PLAIN(x) long x[5] __attribute__((section("plain"))) = { 1 };
PLAIN(f) PLAIN(g)
extern char __start_plain[], __stop_plain[], __start_labels[], __stop_labels[];
__attribute__((noipa)) int misaligned(void *p, int by) { return (uintptr_t)p % by; }
__attribute__((aligned(1024))) int first(void) { return 1; }
__attribute__((aligned(1024))) int second(void) { return 2; }
__attribute__((noipa)) int jump(int i) {
  static void *to[] __attribute__((aligned(512), section("labels"))) = { &&one, &&two };
  goto *to[i];
one: return misaligned(to, 512);
two: return -1;
}
int main(void) {
  long sum = 0;
  for (const struct entry *p = __start_tab; p < __stop_tab; p++) sum += p->a;
  printf("%ld\n", sum);
  printf("%td\n", __stop_bytes - __start_bytes);
  printf("%td\n", __stop_plain - __start_plain);
  printf("%d\n", misaligned(first, 1024) + misaligned(second, 1024));
  printf("%d %td\n", jump(0), __stop_labels - __start_labels);
}
