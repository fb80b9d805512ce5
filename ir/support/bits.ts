/** How many bits a number from 0 up needs: 0 for 0, and 3 for 5. */
export function bitLength(value: bigint): number {
  // Exact floats have thousands of bits, for which the loop would be quadratic.
  if (value > LARGEST_SHIFTED) return value.toString(2).length;
  let length = 0;
  for (; value > 0xffffffffn; value >>= 32n) length += 32;
  return length + 32 - Math.clz32(Number(value));
}

const LARGEST_SHIFTED = 1n << 128n;
