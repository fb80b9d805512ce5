/** `<stdlib.h>`, `<assert.h>`, `<setjmp.h>`, `<errno.h>`, and a clock that stands still. */
import { TRANSFER } from "../abi.ts";
import { fill } from "../runtime/memory.ts";
import { Exit, undefinedBehaviour, unsupported } from "../stop.ts";
import { named, routine, type Arguments, type Routine, type Routines } from "./define.ts";
import { errors, type Process } from "./process.ts";
import { statics } from "./statics.ts";

/** Gives null for what no system would grant. Any other size that is too large is a `limit`. */
function granted(process: Process, size: number, allocate: () => number): number {
  if (size < (process.memory.word === 8 ? 2 ** 40 : 2 ** 31)) return allocate();
  process.errno = errors.ENOMEM;
  return 0;
}

function allocateAligned(process: Process, align: number, size: number): number {
  return granted(process, size + align, () =>
    process.heap.allocate(size, 2 ** Math.ceil(Math.log2(Math.max(align, 16)))),
  );
}

function reallocate(process: Process, pointer: number, size: number): number {
  const { heap } = process;
  if (pointer === 0 || size > 0)
    return granted(process, size, () =>
      pointer === 0 ? heap.allocate(size) : heap.resize(pointer, size),
    );
  heap.free(pointer);
  return 0;
}

/** A merge sort that makes the same comparisons as glibc's, so that equal elements keep their order. */
function sort(
  process: Process,
  base: number,
  count: number,
  size: number,
  compare: number,
  extra: number = 0,
): void {
  const { memory } = process;
  if (count < 2 || size === 0) return;
  const start = memory.readable(base, count * size);
  const [order, merged] = [Int32Array.from({ length: count }, (_, i) => i), new Int32Array(count)];
  const sortRange = (from: number, to: number): void => {
    if (to - from < 2) return;
    const middle = from + ((to - from) >> 1);
    sortRange(from, middle);
    sortRange(middle, to);
    let [left, right, next] = [from, middle, from];
    while (left < middle && right < to) {
      const inOrder =
        process.callBack(compare, base + order[left]! * size, base + order[right]! * size, extra) <=
        0;
      merged[next++] = order[inOrder ? left++ : right++]!;
    }
    while (left < middle) merged[next++] = order[left++]!;
    for (let i = from; i < next; i++) order[i] = merged[i]!;
  };
  sortRange(0, count);

  const planes = memory.unset ? [memory.bytes, memory.unset] : [memory.bytes];
  const copies = planes.map((plane) => new Uint8Array(plane.subarray(start, start + count * size)));
  memory.writable(base, count * size);
  planes.forEach((plane, k) => {
    for (let i = 0; i < count; i++)
      for (let byte = 0; byte < size; byte++)
        plane[start + i * size + byte] = copies[k]![order[i]! * size + byte]!;
  });
}

function search(
  process: Process,
  key: number,
  base: number,
  count: number,
  size: number,
  compare: number,
): number {
  for (let [low, high] = [0, count]; low < high;) {
    const middle = Math.floor((low + high) / 2);
    const order = process.callBack(compare, key, base + middle * size);
    if (order === 0) return base + middle * size;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return 0;
}

function divide(sizeIn: (process: Process) => number): Routine {
  return routine("v:.", (process, args: Arguments) => {
    const size = sizeIn(process);
    const [a, b] = [args.bits(size), args.bits(size)].map((bits) =>
      BigInt.asIntN(size * 8, bits),
    ) as [bigint, bigint];
    if (b === 0n) throw undefinedBehaviour("division by zero");
    if (a / b !== BigInt.asIntN(size * 8, a / b)) throw undefinedBehaviour("division overflow");
    process.memory.setBitsAt(TRANSFER, size, a / b);
    process.memory.setBitsAt(TRANSFER + size, size, a % b);
  });
}

function setJump({ executor, memory }: Process, buffer: number): number {
  const saved = executor.continuation();
  if (!saved) throw unsupported("a call to setjmp through a pointer");
  const address = memory.writable(buffer, 12);
  [saved.stackPointer, saved.unit, saved.segment].forEach((value, i) =>
    memory.view.setInt32(address + i * 4, value, true),
  );
  return 0;
}

function longJump({ executor, memory }: Process, buffer: number, value: number): never {
  const address = memory.readable(buffer, 12);
  const field = (i: number): number => memory.view.getInt32(address + i * 4, true);
  return executor.jump({ stackPointer: field(0), unit: field(1), segment: field(2) }, value || 1);
}

function abort(): never {
  throw new Exit();
}

function clearTime({ memory }: Process, pointer: number, words: number): number {
  if (pointer !== 0)
    fill(memory.bytes, 0, memory.writable(pointer, words * memory.word), words * memory.word);
  return 0;
}

const magnitude = (_: Process, value: bigint): bigint => (value < 0n ? -value : value);

export const stdlibRoutines: Routines = {
  malloc: routine("p:z", (p, size) =>
    size < 2 ** 31 ? p.heap.allocate(size) : reallocate(p, 0, size),
  ),
  calloc: routine("p:zz", (p, count, size) =>
    granted(p, count * size, () => p.allocateZeroed(count * size)),
  ),
  realloc: routine("p:pz", reallocate),
  reallocarray: routine("p:pzz", (p, pointer, count, size) => reallocate(p, pointer, count * size)),
  free: routine("v:p", (p, pointer) => void (pointer !== 0 && p.heap.free(pointer))),
  ...named("aligned_alloc memalign", routine("p:zz", allocateAligned)),
  posix_memalign: routine("i:pzz", (p, result, align, size) => {
    if (align < p.memory.word || !Number.isInteger(Math.log2(align))) return errors.EINVAL;
    const pointer = allocateAligned(p, align, size);
    if (pointer !== 0) p.memory.storeWord(result, pointer);
    return pointer === 0 ? errors.ENOMEM : 0;
  }),
  malloc_usable_size: routine("z:p", (p, pointer) => pointer && p.heap.sizeOf(pointer)),

  exit: routine("v:i", (p, status) => p.exit(status)),
  ...named(
    "_exit _Exit quick_exit",
    routine("v:i", (_, status) => {
      throw new Exit(status);
    }),
  ),
  ...named("abort __stack_chk_fail __chk_fail", abort),
  atexit: routine("i:p", (p, handler) => (p.exitHandlers.push(() => p.callBack(handler)), 0)),
  __cxa_atexit: routine(
    "i:pp",
    (p, handler, argument) => (p.exitHandlers.push(() => p.callBack(handler, argument)), 0),
  ),
  __assert_fail: routine("v:ppip", ({ memory, streams }, text, file, line, within) => {
    const place = `${memory.string(file)}:${line}: ${within ? `${memory.string(within)}: ` : ""}`;
    streams.write(`${place}Assertion \`${memory.string(text)}' failed.\n`, true);
    abort();
  }),
  ...named("setjmp _setjmp sigsetjmp __sigsetjmp setjmp_setup", routine("i:p", setJump)),
  ...named("longjmp _longjmp siglongjmp __longjmp_chk", routine("v:pi", longJump)),

  qsort: routine("v:pzzp", (p, base, count, size, compare) => sort(p, base, count, size, compare)),
  qsort_r: routine("v:pzzpp", sort),
  bsearch: routine("p:ppzzp", search),
  abs: routine("i:i", (_, value) => Math.abs(value)),
  labs: routine("l:l", magnitude),
  ...named("llabs imaxabs", routine("q:q", magnitude)),
  div: divide(() => 4),
  ldiv: divide((p) => p.memory.word),
  ...named(
    "lldiv imaxdiv",
    divide(() => 8),
  ),

  __errno_location: routine("p:", () => statics.errno),
  ...named(
    "getenv secure_getenv clock",
    routine("p:", () => 0),
  ),
  setlocale: routine("p:ip", (p, _, name) => {
    if (name !== 0 && !["", "C", "POSIX"].includes(p.memory.string(name))) return 0;
    p.memory.writeText(statics.locale, "C\0");
    return statics.locale;
  }),
  time: routine("z:p", (p, result) => clearTime(p, result, 1)),
  gettimeofday: routine("i:p", (p, result) => clearTime(p, result, 2)),
  clock_gettime: routine("i:ip", (p, _, result) => clearTime(p, result, 2)),
};
