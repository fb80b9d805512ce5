import { i32, kindCodes, unsignedLeb, type Code, type Kind } from "./instructions.ts";

/** Somewhere to keep one WebAssembly value. */
export interface Slot {
  readonly kind: Kind;
  readonly get: Code;
  set(value: Code): Code;
}

/** An open block or loop, as how deep it is nested. */
export type Label = number;

export function localSlot(index: number, kind: Kind): Slot {
  const number = unsignedLeb(index);
  return { kind, get: [0x20, number], set: (value) => [value, 0x21, number] };
}

/** The code of one function, written from first byte to last. */
export class Body {
  readonly #bytes: number[] = [];
  readonly #locals: Kind[] = [];
  readonly #parameterCount: number;
  readonly #free: Record<Kind, Slot[]> = { i32: [], i64: [], f32: [], f64: [] };
  #depth = 0;

  constructor(parameterCount: number) {
    this.#parameterCount = parameterCount;
  }

  emit(code: Code): void {
    if (typeof code === "number") this.#bytes.push(code);
    else for (let i = 0; i < code.length; i++) this.emit(code[i]!);
  }

  /** A local that nothing has used, and so starts out zero. */
  newLocal(kind: Kind): Slot {
    return localSlot(this.#parameterCount + this.#locals.push(kind) - 1, kind);
  }

  borrow(kind: Kind): Slot {
    return this.#free[kind].pop() ?? this.newLocal(kind);
  }

  /** Takes back borrowed locals, and empties the list. */
  release(slots: Slot[]): void {
    for (let slot = slots.pop(); slot; slot = slots.pop()) this.#free[slot.kind].push(slot);
  }

  openBlock(): Label {
    this.#bytes.push(0x02, 0x40);
    return ++this.#depth;
  }

  openLoop(): Label {
    this.#bytes.push(0x03, 0x40);
    return ++this.#depth;
  }

  close(): void {
    this.#bytes.push(0x0b);
    this.#depth--;
  }

  when(condition: Code, write: () => void): void {
    this.emit([condition, 0x04, 0x40]);
    this.#depth++;
    write();
    this.close();
  }

  branch(to: Label): void {
    this.emit([0x0c, unsignedLeb(this.#depth - to)]);
  }

  branchIf(condition: Code, to: Label): void {
    this.emit([condition, 0x0d, unsignedLeb(this.#depth - to)]);
  }

  branchUnless(condition: Code, to: Label): void {
    this.branchIf(i32.eqz(condition), to);
  }

  branchTable(index: Code, targets: readonly Label[], otherwise: Label): void {
    this.emit([index, 0x0e, unsignedLeb(targets.length)]);
    for (const to of targets) this.emit(unsignedLeb(this.#depth - to));
    this.emit(unsignedLeb(this.#depth - otherwise));
  }

  /** Gives a function that takes back whatever is written from here on. */
  checkpoint(): () => void {
    const [length, depth] = [this.#bytes.length, this.#depth];
    return () => {
      this.#bytes.length = length;
      this.#depth = depth;
    };
  }

  /** As it stands in a module's code section, without its size. */
  encode(): Uint8Array {
    const head = new Body(0);
    head.emit([unsignedLeb(this.#locals.length), this.#locals.map((kind) => [1, kindCodes[kind]])]);
    return Buffer.concat([head.bytes(), this.bytes(), Uint8Array.of(0x0b)]);
  }

  bytes(): Uint8Array {
    return new Uint8Array(this.#bytes);
  }
}
