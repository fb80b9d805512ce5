/** A place in a user's file. Lines and columns count from 1, columns in bytes; 0 is the whole line. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The columns, on the same line, of the first and last character to underline. */
  readonly range?: readonly [first: number, last: number] | undefined;
  /** Set on code that was inlined: the function it comes from, and the call it replaced. */
  readonly inlined?: { readonly from: string; readonly at: Location };
}

export function formatLocation({ file, line, column }: Location): string {
  if (line === 0) return file;
  return column === 0 ? `${file}:${line}` : `${file}:${line}:${column}`;
}
