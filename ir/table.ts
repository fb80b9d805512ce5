/** An array to index by version or id. `Array.from` would take many times as long to make it. */
export function table<T>(length: number): (T | undefined)[] {
  return new Array<T | undefined>(length).fill(undefined);
}
