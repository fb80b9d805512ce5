/** A seeded source of numbers that is the same on every machine (splitmix32). */
export class Random {
  #state = 0;

  constructor(seed: string | number) {
    for (const character of String(seed))
      this.#state = this.#mix(this.#state + character.charCodeAt(0) + 0x9e3779b9);
  }

  #mix(z: number): number {
    z = Math.imul(z ^ (z >>> 16), 0x21f0aaad);
    z = Math.imul(z ^ (z >>> 15), 0x735a2d97);
    return (z ^ (z >>> 15)) >>> 0;
  }

  /** From 0 to `limit - 1`. */
  below(limit: number): number {
    this.#state = (this.#state + 0x9e3779b9) >>> 0;
    return Math.floor((this.#mix(this.#state) / 2 ** 32) * limit);
  }

  chance(probability: number): boolean {
    return this.below(2 ** 30) < probability * 2 ** 30;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)]!;
  }

  bits(count: number): bigint {
    let value = 0n;
    for (let i = 0; i < count; i += 32) value = (value << 32n) | BigInt(this.below(2 ** 32));
    return BigInt.asUintN(count, value);
  }
}
