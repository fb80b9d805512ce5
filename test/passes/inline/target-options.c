/* A body may use the instructions that its target attribute allows, and its caller may not.  */
/* { dg-do compile { target x86_64-*-* } } */
/* { dg-options "-O2 -fdump-tree-optimized" } */
__attribute__((target("sse4.2"))) static unsigned crc(unsigned a) { return __builtin_ia32_crc32si(a, 7); }
static int plain(int a) { return a + 1; }
static int real(int a) { return a * 0.5; }

unsigned lacks(unsigned a) { return crc(a); }
__attribute__((target("popcnt,sse4.2"))) unsigned has(unsigned a) { return crc(plain(a)); }
__attribute__((target("general-regs-only"))) int forbids(int a) { return real(a); }

/* { dg-final { scan-tree-dump-times "= crc \\(" 1 "optimized" } } */
/* { dg-final { scan-tree-dump-times "= real \\(" 1 "optimized" } } */
/* { dg-final { scan-tree-dump-not "= plain \\(" "optimized" } } */
