/**
 * The promises that one pointer is the only way to some memory: `restrict`, and the `malloc`
 * attribute. One is broken when a call of a function touches a byte twice, at least once to write,
 * by pointers that alias analysis holds apart because of it.
 *
 * Each call that is watched has a stamp, and takes a new one after each call of an allocator, which
 * may hand out again what was given back. Only accesses under one stamp are compared.
 */
import { aliasing } from "../../../ir/analysis/alias/index.ts";
import { targetsMeet, type PointerTargets } from "../../../ir/analysis/alias/objects.ts";
import { objectOf } from "../../../ir/core/places.ts";
import type { Program } from "../../../ir/core/program.ts";
import { symbolsOf } from "../../../ir/core/symbols.ts";
import { inspect } from "../../../ir/function/snapshot.ts";
import { nameAccess, placeAccess, type Access } from "./access.ts";

/** An access, with where alias analysis takes it to point. */
interface Touch {
  readonly access: Access;
  readonly targets: PointerTargets;
  /** The `restrict` parameter that it derives from. */
  readonly parameter: string | undefined;
  readonly allocated: boolean;
  /** A read of a variable may have been moved out of its guard, and then counts for nothing. */
  readonly mayBeIdle: boolean;
}

/** What was done to one byte. */
interface History {
  address: number;
  stamp: number;
  frees: number;
  write: Touch | undefined;
  read: Touch | undefined;
  /** The last read by another pointer than that of `read`. */
  otherRead: Touch | undefined;
}

/** Bytes that are a multiple of this apart share an entry, and the later one keeps it. */
const ENTRIES = 2 ** 18 - 5;
/** How much of a large copy is looked at. */
const LONGEST = 1024;

export class ExclusiveAccesses {
  readonly #program: Program;
  readonly #touches = new Map<Access, Touch>();
  readonly #histories = new Map<number, History>();

  constructor(program: Program) {
    this.#program = program;
  }

  /** Notes an access, and gives the earlier one that it must not meet. Memory that is freed is new. */
  conflict(
    access: Access,
    address: number,
    size: number,
    stamp: number,
    frees: number,
  ): Access | undefined {
    const touch = this.#touches.get(access) ?? this.#classify(access);
    const end = address + Math.min(size, LONGEST);
    // Its first byte, and the first of each further word.
    for (let at = address; at < end; at = (at | 3) + 1) {
      const history = this.#historyOf(at, stamp, frees);
      const { write, read, otherRead } = history;
      if (heldApart(touch, write)) return write!.access;
      if (access.writes) {
        if (heldApart(touch, read)) return read!.access;
        if (heldApart(touch, otherRead)) return otherRead!.access;
        history.write = touch;
      } else if (!touch.mayBeIdle) {
        if (heldApart(touch, read)) history.otherRead = read;
        history.read = touch;
      }
    }
    return undefined;
  }

  #historyOf(address: number, stamp: number, frees: number): History {
    let history = this.#histories.get(address % ENTRIES);
    if (history?.address !== address || history.stamp !== stamp || history.frees !== frees) {
      history = { address, stamp, frees, write: undefined, read: undefined, otherRead: undefined };
      this.#histories.set(address % ENTRIES, history);
    }
    return history;
  }

  #classify(access: Access): Touch {
    const { definition, target } = access;
    const touch = inspect(definition, symbolsOf(this.#program), (fn): Touch => {
      const alias = aliasing(fn);
      const { targets } =
        target.kind === "bytes" ? alias.referenceAt(target.pointer) : alias.reference(target);
      return {
        access,
        targets,
        parameter: fn.parameters.find((each) => targets.objects.includes(alias.pointee(each)!))
          ?.name,
        allocated: targets.objects.some(({ kind }) => kind === "heap"),
        mayBeIdle: target.kind !== "bytes" && objectOf(target).kind === "global",
      };
    });
    this.#touches.set(access, touch);
    return touch;
  }

  describe(access: Access, earlier: Access): string {
    const parameter = this.#touches.get(access)!.parameter ?? this.#touches.get(earlier)!.parameter;
    const both = `${nameAccess(access)} reaches the same memory as ${placeAccess(earlier)}`;
    return parameter === undefined
      ? `broken promise of fresh memory: ${both}, though a function with the 'malloc' attribute returned one of them as new`
      : `broken promise of restrict: ${both}, though only one of them derives from '${parameter}'`;
  }
}

function heldApart(a: Touch, b: Touch | undefined): boolean {
  if (!b || a.targets === b.targets) return false;
  const promised = (a.parameter ?? b.parameter) !== undefined || a.allocated || b.allocated;
  return promised && !targetsMeet(a.targets, b.targets);
}
