/** An array to index by version or id. `Array.from` would take many times as long to make it. */
export function table<T>(length: number): (T | undefined)[] {
  return new Array<T | undefined>(length).fill(undefined);
}

/** Fills a table up to a length. One with gaps would become a hash table. */
export function growTo(list: unknown[], length: number): void {
  while (list.length < length) list.push(undefined);
}

const POOL_BYTES = 1 << 15;
let pool = new ArrayBuffer(0);
let used = 0;

/** Where `size` unused bytes of the pool start. A buffer of its own would cost a `malloc`. */
function reserve(size: number): number {
  if (used + size > pool.byteLength) {
    pool = new ArrayBuffer(POOL_BYTES);
    used = 0;
  }
  const start = used;
  used += (size + 3) & ~3;
  return start;
}

/** As `new Int32Array`, at a fraction of the cost for the small ones that most functions need. */
export function integers(length: number): Int32Array {
  if (length <= 16 || length > POOL_BYTES / 16) return new Int32Array(length);
  const start = reserve(length * 4);
  return new Int32Array(pool, start, length);
}

/** As `integers`, for `new Uint8Array`. */
export function bytes(length: number): Uint8Array {
  if (length <= 64 || length > POOL_BYTES / 4) return new Uint8Array(length);
  const start = reserve(length);
  return new Uint8Array(pool, start, length);
}

/** Adds to a list in a table. An empty array would get room for 17 on its first `push`. */
export function addTo<T>(lists: (T[] | undefined)[], index: number, item: T): void {
  const list = lists[index];
  if (list) list.push(item);
  else lists[index] = [item];
}
