/**
 * All the memory that can be reached from some values and objects, at one moment of a run.
 *
 * The picture is taken of the original alone. The optimized program is then walked along it, so
 * its objects may lie elsewhere and its pointers have other types. Padding, bits that the original
 * left uninitialized, and pointers to dead objects may be anything.
 */
import { decodeFloat } from "../../ir/core/float.ts";
import type { Type } from "../../ir/core/types.ts";
import type { Machine } from "../run/index.ts";
import { POINTERS, type Bytes, type Inspector, type LiveObject } from "../run/inspector.ts";
import { innermost, paddingOf, scalarAt } from "./type-bytes.ts";

/** A value, or the object that a pointer leads to. */
export interface Root {
  readonly name: string;
  readonly type: Type | undefined;
  readonly at: Bytes | number;
  /** If the original has freed it, so must the other. */
  readonly isBuffer?: boolean;
}

/** A value or an object. */
export interface Region {
  readonly name: string;
  readonly size: number;
  readonly storage: LiveObject["storage"] | "value";
  readonly writable: boolean;
  /** Where the first pointer to it pointed. */
  readonly focus: number;
  /** What lies at `focus`, and all over the object if that fits. */
  readonly type: Type | undefined;
  /** By offset. One that is missing is zero. */
  readonly pages: Map<number, { bytes: Uint8Array; ignored: Uint8Array | undefined }>;
  readonly links: Link[];
  /** Whether any of its bits counts. */
  counts: boolean;
}

/** A pointer at byte `at` of a region, to byte `offset` of region `to`. */
interface Link {
  readonly at: number;
  readonly to: number;
  readonly offset: number;
}

export interface Picture {
  readonly regions: readonly Region[];
  /** For each group of roots: the region of each, and how many regions there are with its own. */
  readonly groups: readonly { roots: readonly (number | undefined)[]; end: number }[];
}

/** What stands for each region in one machine. */
export type Places = readonly (Bytes | LiveObject | undefined)[];

const PAGE = 0x1000;
const ZEROS = new Uint8Array(PAGE);
const same = (a: Uint8Array, b: Uint8Array): boolean => Buffer.compare(a, b) === 0;
const isZero = (page: Uint8Array): boolean => same(page, ZEROS.subarray(0, page.length));

export class Camera {
  /** How many bytes it has looked at. */
  work: number = 0;
  readonly #machine: Machine;
  readonly #inspector: Inspector;
  readonly #word: number;

  constructor(machine: Machine) {
    this.#machine = machine;
    this.#inspector = machine.inspector();
    this.#word = machine.program.layout.pointerBits / 8;
  }

  /** Each group has the regions that those before it do not reach, so the last can be left out. */
  take(groups: readonly (readonly Root[])[]): { picture: Picture; places: Places } {
    const [regions, places]: [Region[], Bytes[]] = [[], []];
    const byStart = new Map<number, number>();
    const add = (name: string, type: Type | undefined, at: Bytes | LiveObject, focus: number) => {
      const object = "start" in at ? at : undefined;
      const known = object && byStart.get(object.start);
      if (known !== undefined) return known;
      if (object) byStart.set(object.start, regions.length);
      regions.push({
        name,
        size: at.bytes.length,
        storage: object?.storage ?? "value",
        writable: object?.writable ?? false,
        focus,
        type: type?.size ? innermost(type) : undefined,
        pages: new Map(),
        links: [],
        counts: false,
      });
      return places.push(at) - 1;
    };
    let done = 0;
    const ends = groups.map((group) => {
      const roots = group.map(({ name, type, at }) => {
        if (typeof at !== "number") return add(name, type, at, 0);
        const object = this.#inspector.objectAt(at);
        return typeof object === "object" ? add(name, type, object, at - object.start) : undefined;
      });
      for (; done < regions.length; done++) {
        const region = regions[done]!;
        this.#copy(region, places[done]!, (at, pointer, object) => {
          const { type } = scalarOf(region, at);
          const offset = pointer - object.start;
          const target = type?.kind === "pointer" ? type.target : undefined;
          region.links.push({ at, offset, to: add(nameBehind(region), target, object, offset) });
        });
      }
      return { roots, end: done };
    });
    return { picture: { regions, groups: ends }, places };
  }

  #copy(
    region: Region,
    { bytes, unset }: Bytes,
    link: (at: number, pointer: number, object: LiveObject) => void,
  ): void {
    const word = this.#word;
    const { type, size } = region;
    const padding = type && paddingOf(type);
    const [first, last] = typedStretch(region);
    // A packed struct holds its pointers at any offset.
    const step = type?.kind === "record" && type.align < word ? 1 : word;
    this.work += size;
    for (let start = 0; start < size; start += PAGE) {
      const page = bytes.subarray(start, start + PAGE);
      const unsetHere = unset?.subarray(start, start + PAGE);
      let ignored = unsetHere && !isZero(unsetHere) ? unsetHere.slice() : undefined;
      // A scalar such as `return;` leaves is of no value at all.
      if (ignored && region.storage === "value" && type?.kind !== "record") ignored.fill(0xff);
      if (padding) {
        ignored ??= new Uint8Array(page.length);
        for (let at = Math.max(first, start); at < Math.min(last, start + PAGE); at++)
          ignored[at - start]! |= padding[(at - first) % padding.length]!;
      }
      region.counts ||= !ignored?.every((bits) => bits === 0xff);
      if (!ignored && isZero(page)) continue;
      const mayPoint =
        region.storage !== "string" && (region.storage !== "value" || type?.kind !== "float");
      for (let at = 0; mayPoint && at + word <= page.length; at += step) {
        const pointer = this.#wordAt(page, at);
        if (pointer < POINTERS.least || pointer >= POINTERS.limit) continue;
        if (ignored?.subarray(at, at + word).some(Boolean)) continue;
        const object = this.#inspector.objectAt(pointer);
        if (!object) continue;
        (ignored ??= new Uint8Array(page.length)).fill(0xff, at, at + word);
        if (object !== "dead") link(start + at, pointer, object);
      }
      region.pages.set(start, { bytes: page.slice(), ignored });
    }
  }

  #wordAt(bytes: Uint8Array, at: number): number {
    const half = (i: number): number =>
      (bytes[i]! | (bytes[i + 1]! << 8) | (bytes[i + 2]! << 16) | (bytes[i + 3]! << 24)) >>> 0;
    return this.#word === 4 ? half(at) : half(at) + half(at + 4) * 2 ** 32;
  }

  /** The first difference from a picture, or else where its regions are here. */
  compare({ regions, groups }: Picture, given: readonly (readonly Root[])[]): string | Places {
    const places: (Bytes | LiveObject | undefined)[] = [];
    const taken = new Map<number, number>();
    let done = 0;
    for (const [g, roots] of given.entries()) {
      for (const [i, { name, at, isBuffer }] of roots.entries()) {
        const index = groups[g]!.roots[i];
        const found = typeof at === "number" ? this.#inspector.objectAt(at) : at;
        if (index === undefined) {
          if (isBuffer && typeof found === "object") return `${name} was freed and is not`;
        } else if (typeof found === "object") {
          if (places[index]) continue;
          places[index] = found;
          if (typeof at === "number") taken.set((found as LiveObject).start, index);
        } else if (!places[index] && regions[index]!.counts) return `${name} is gone`;
      }
      for (; done < groups[g]!.end; done++) {
        const [region, place] = [regions[done]!, places[done]];
        if (!place) continue;
        const difference = this.#compareBytes(region, place.bytes);
        if (difference) return difference;
        for (const link of region.links) {
          if (this.#follow(link, regions[link.to]!, place.bytes, places, taken)) continue;
          const target = regions[link.to]!;
          const now = this.#describePointer(this.#wordAt(place.bytes, link.at), regions, taken);
          return `${region.name} was ${pointerText(target, link.offset)} and is ${now}${where(region, link.at)}`;
        }
      }
    }
    return places;
  }

  /** Whether a pointer leads to what stands for its target. The first to lead there settles that. */
  #follow(
    { at, to, offset }: Link,
    target: Region,
    holder: Uint8Array,
    places: (Bytes | LiveObject | undefined)[],
    taken: Map<number, number>,
  ): boolean {
    const pointer = this.#wordAt(holder, at);
    const object = this.#inspector.objectAt(pointer);
    // A local whose scope has ended may be gone, or share its place with another.
    const isEmptyLocal = target.storage === "stack" && !target.counts;
    if (typeof object !== "object") return object === "dead" && isEmptyLocal;
    if (!target.writable) {
      // Constants may be merged and copied, so only what they hold counts.
      if (pointer - object.start === offset && object.bytes.length === target.size && !places[to])
        return Boolean((places[to] = object));
      return holdsConstant(target, offset, object.bytes.subarray(pointer - object.start));
    }
    if (pointer - object.start !== offset) return false;
    const known = places[to];
    if (known) return isEmptyLocal || ("start" in known && known.start === object.start);
    if (taken.has(object.start) && !isEmptyLocal) return false;
    if (!isEmptyLocal) taken.set(object.start, to);
    places[to] = object;
    return true;
  }

  #describePointer(
    pointer: number,
    regions: readonly Region[],
    taken: Map<number, number>,
  ): string {
    const object = this.#inspector.objectAt(pointer);
    if (object === "dead") return "a pointer to a dead object";
    if (!object) return pointer === 0 ? "null" : String(pointer);
    const known = regions[taken.get(object.start) ?? -1];
    const name =
      object.storage === "string"
        ? JSON.stringify(object.name.replace(/\0+$/, ""))
        : "another object";
    return pointerText(known ?? { name }, pointer - object.start);
  }

  #compareBytes(region: Region, bytes: Uint8Array): string | undefined {
    const { size, pages } = region;
    if (bytes.length < size && region.counts)
      return `${region.name} had ${size} bytes and has ${bytes.length}`;
    this.work += size;
    for (let start = 0; start < Math.min(size, bytes.length); start += PAGE) {
      const now = bytes.subarray(start, Math.min(start + PAGE, size));
      const { bytes: old = ZEROS.subarray(0, now.length), ignored } = pages.get(start) ?? {};
      if (same(old, now)) continue;
      for (let i = 0; i < now.length; i++) {
        if (((old[i]! ^ now[i]!) & ~(ignored?.[i] ?? 0)) === 0) continue;
        const scalar = scalarOf(region, start + i);
        const from = Math.max(scalar.start - start, 0);
        const [was, is] = [old, now].map((each) => this.#show(each.subarray(from), scalar.type));
        if (was === is && scalar.type?.kind === "float" && was === "NaN") continue;
        if (scalar.type?.kind !== "float" && isSignOfNan(old, now, i)) continue;
        return `${region.name} was ${was} and is ${is}${where(region, scalar.start)}`;
      }
    }
    return undefined;
  }

  #show(bytes: Uint8Array, type: Type | undefined): string {
    const size = type?.kind === "float" && type.format === "x87" ? 10 : (type?.size ?? 1);
    const bits = bytes.subarray(0, size).reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
    if (type?.kind === "integer") return String(type.signed ? BigInt.asIntN(size * 8, bits) : bits);
    if (type?.kind === "pointer") {
      const pointee = this.#machine.pointee(bits);
      return bits === 0n
        ? "null"
        : pointee?.kind === "function"
          ? `&${pointee.name}`
          : String(bits);
    }
    if (type?.kind === "float") {
      if (decodeFloat(type.format, bits).kind === "nan") return "NaN";
      if ((size === 4 || size === 8) && bytes.length >= size) {
        const view = new DataView(bytes.buffer, bytes.byteOffset);
        const number = size === 4 ? view.getFloat32(0, true) : view.getFloat64(0, true);
        return Object.is(number, -0) ? "-0" : String(number);
      }
    }
    return `0x${bits.toString(16).padStart(2, "0")}`;
  }
}

/** The bytes to which a region's type applies: all, if it is an array of them, or else one. */
function typedStretch({ type, size, focus }: Region): [number, number] {
  if (!type) return [0, 0];
  if (size % type.size === 0 && focus % type.size === 0) return [0, size];
  return [focus, Math.min(focus + type.size, size)];
}

export function scalarOf(region: Region, at: number): ReturnType<typeof scalarAt> {
  const [first, last] = typedStretch(region);
  if (!region.type || at < first || at >= last)
    return { start: at, type: undefined, isConst: false };
  const base = at - ((at - first) % region.type.size);
  const scalar = scalarAt(region.type, at - base);
  return { ...scalar, start: base + scalar.start };
}

function holdsConstant({ pages, size, storage }: Region, offset: number, now: Uint8Array): boolean {
  for (let at = offset; at < size; at++) {
    const page = pages.get(at - (at % PAGE));
    const byte = page?.bytes[at % PAGE] ?? 0;
    const kept = now[at - offset];
    if (kept === undefined || (byte ^ kept) & ~(page?.ignored?.[at % PAGE] ?? 0)) return false;
    if (byte === 0 && storage === "string") break;
  }
  return true;
}

/** In memory of unknown type: whether byte `i` holds the sign of the NaN that arithmetic gives. */
function isSignOfNan(old: Uint8Array, now: Uint8Array, i: number): boolean {
  const isQuiet = old[i - 1] === 0xf8 || old[i - 1] === 0xc0;
  const zeros = old[i - 1] === 0xf8 ? 6 : 2;
  const isNan = isQuiet && i > zeros && isZero(old.subarray(i - 1 - zeros, i - 1));
  return isNan && (old[i]! | 0x80) === 0xff && (now[i]! | 0x80) === 0xff;
}

function nameBehind({ name, storage }: Region): string {
  if (storage === "value") return `the memory behind ${name}`;
  return name.startsWith("memory reached from")
    ? name
    : `memory reached from ${name.replace("the memory behind ", "")}`;
}

function pointerText({ name }: { name: string }, offset: number): string {
  return `a pointer to ${offset === 0 ? "" : `byte ${offset} of `}${name}`;
}

function where({ type, size, focus }: Region, at: number): string {
  const isScalar = type?.size === size && !["record", "vector", "complex"].includes(type.kind);
  return isScalar ? "" : ` at byte ${at - focus}`;
}
