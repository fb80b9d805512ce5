/** `rand` and `drand48`, with glibc's sequences. */
import { named, routine, type Routines } from "./define.ts";
import type { Process } from "./process.ts";

/** An additive generator with lags 3 and 31. */
export class Generator {
  readonly #state = new Int32Array(31);
  #rear = 0;

  constructor(seed: number) {
    let word = (this.#state[0] = seed | 0 || 1);
    for (let i = 1; i < 31; i++) {
      word = (16807 * word) % 2147483647;
      this.#state[i] = word += word < 0 ? 2147483647 : 0;
    }
    for (let i = 0; i < 310; i++) this.next();
  }

  next(): number {
    const sum = (this.#state[(this.#rear + 3) % 31]! += this.#state[this.#rear]!);
    this.#rear = (this.#rear + 1) % 31;
    return sum >>> 1;
  }
}

function next48(process: Process): bigint {
  return (process.random48 = BigInt.asUintN(48, process.random48 * 0x5deece66dn + 11n));
}

export const randomRoutines: Routines = {
  ...named(
    "rand random",
    routine("i:", (p) => (p.random ??= new Generator(1)).next()),
  ),
  ...named(
    "srand srandom",
    routine("v:i", (p, seed) => void (p.random = new Generator(seed))),
  ),
  rand_r: routine("i:p", ({ memory }, pointer) => {
    let seed = Number(memory.loadBits(pointer, 4));
    const draw = (range: number): number =>
      ((seed = Math.imul(seed, 1103515245) + 12345) >>> 16) % range;
    const result = (((draw(2048) << 10) ^ draw(1024)) << 10) ^ draw(1024);
    memory.storeBits(pointer, 4, BigInt(seed));
    return result;
  }),
  srand48: routine(
    "v:l",
    (p, seed) => void (p.random48 = (BigInt.asUintN(32, seed) << 16n) | 0x330en),
  ),
  drand48: routine("d:", (p) => Number(next48(p)) / 2 ** 48),
  lrand48: routine("l:", (p) => next48(p) >> 17n),
  mrand48: routine("l:", (p) => BigInt.asIntN(32, next48(p) >> 16n)),
};
