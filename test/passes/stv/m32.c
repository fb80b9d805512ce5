/* The gain of each kind of statement on 64-bit values in 32-bit code. */
/* { dg-options "--passes=stv -fdump-tree-stv -m32 -msse2" } */

typedef long long L;
typedef unsigned long long U;
void logic (L *p) { p[0] = (p[1] & p[2]) | p[3]; }
L returned (L *p) { return p[0] + p[1]; }
void copy (L *p) { p[0] = p[1]; }
void and_not (L *p) { p[0] = ~p[1] & p[2]; }
void inverse (L *p) { p[0] = ~p[1]; }
void negated (U *p) { p[0] = -p[1]; }
void left (U *p) { p[0] = p[1] << 3; }
void right (U *p) { p[0] = p[1] >> 31; }
void constant (L *p) { p[0] = p[1] ^ 5; }
void easy (L *p) { p[0] = p[1] + -1; }
void argument (U *p, U a) { p[0] = p[1] - a; }
void unfolded (volatile L *p) { p[0] = p[1] & p[2]; }
void looped (U *p, int n) { U s = p[0]; for (int i = 0; i < (n & 3); i++) s ^= p[i]; p[0] = s; }

/* { dg-final { scan-tree-dump-times {Function logic \([^;]*gain: 20\s+Registers conversion cost: 0\s+Total gain: 20\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function returned \([^;]*gain: 10\s+Registers conversion cost: 6\s+Total gain: 4\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function copy \([^;]*gain: 12\s+Registers conversion cost: 0\s+Total gain: 12\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function and_not \([^;]*gain: 24\s+Registers conversion cost: 0\s+Total gain: 24\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function inverse \([^;]*gain: 12\s+Registers conversion cost: 0\s+Total gain: 12\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function negated \([^;]*gain: 12\s+Registers conversion cost: 0\s+Total gain: 12\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function left \([^;]*gain: 16\s+Registers conversion cost: 0\s+Total gain: 16\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function right \([^;]*gain: 16\s+Registers conversion cost: 0\s+Total gain: 16\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function constant \([^;]*gain: 10\s+Registers conversion cost: 0\s+Total gain: 10\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function easy \([^;]*gain: 12\s+Registers conversion cost: 0\s+Total gain: 12\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function argument \([^;]*gain: 10\s+Registers conversion cost: 6\s+Total gain: 4\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function unfolded \([^;]*gain: 22\s+Registers conversion cost: 0\s+Total gain: 22\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function looped \([^;]*gain: 16\s+Registers conversion cost: 0\s+Total gain: 16\s+Converting} 1 "stv" } } */
/* { dg-final { scan-tree-dump-times {Function logic \([^;]*Total insns converted: 4} 1 "stv" } } */
/* { dg-final { scan-tree-dump {vector\(1\) long long int} "stv" } } */
