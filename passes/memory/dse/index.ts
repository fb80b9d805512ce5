/**
 * Removes stores that nothing can read, and shortens those of which only a part is read.
 *
 *     G = 1;
 *     s = {};                =>     MEM <char[72]> [&s + 8] = {};
 *     s.first = x_1;                s.first = x_1;
 *     G = 2;                        G = 2;
 *
 * A bit of a store is dead if, on every way from it, it is overwritten, clobbered or freed, or
 * ends with the function, before anything may read it. GCC's counterpart is `dse`. A store of what
 * the memory holds already is left to `fre`.
 */
import {
  accessesVolatile,
  aliasing,
  blockOrder,
  calleeName,
  callEffects,
  make,
  references,
  sameOperand,
  writesMemory,
} from "../../../ir/index.ts";
import type { Call, Func, Statement, Store, Value } from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";
import { LaterReads } from "./later-reads.ts";
import { isTrimmable, trim } from "./trim.ts";

export const dse: FunctionPass = definePass({
  name: "dse",
  summary: "remove stores that are overwritten or never read",
  parameters: { "dse-max-alias-queries-per-store": 256 },
  pure: true,
  run(fn, context) {
    const stores = blockOrder(fn).reversePostorder.flatMap((block) =>
      block.statements.filter((statement) => isCandidate(fn, statement)),
    );
    if (stores.length === 0) return;
    const alias = aliasing(fn);
    const later = new LaterReads(fn, alias, context.parameter("dse-max-alias-queries-per-store"));
    // Last first: a copy that goes no longer reads the stores before it.
    for (const store of stores.reverse()) {
      const { stored, writes } = alias.accesses(store);
      const written = stored ?? writes[0]!;
      const trims = written.exact && isTrimmable(fn, store);
      const read = changesNothing(fn, store) ? undefined : later.readPart(store, written, trims);
      if (!read) remove(fn, store, context);
      else if (trims) {
        const head = Math.floor((read.start - written.start) / 8);
        trim(fn, store, head, Math.floor((written.end - read.end) / 8), context);
      }
    }
  },
});

/** `s = s`. Through a pointer or a union, even that may give the memory another type. */
function changesNothing(fn: Func, store: Store | Call): boolean {
  if (store.kind !== "store" || !sameOperand(store.lhs, store.operands[0])) return false;
  return !fn.semantics.strictAliasing || references.isOwnType(store.lhs);
}

function isCandidate(fn: Func, statement: Statement): statement is Store | Call {
  if (statement.kind === "call") {
    if (!writesMemory(fn, statement) || calleeName(statement)?.startsWith(".")) return false;
    const { builtin, returnsTwice } = callEffects(fn, statement);
    const isLibraryStore = builtin?.effects === "arguments";
    const storesResult = statement.lhs !== undefined && statement.lhs.kind !== "ssa";
    if (returnsTwice || isLibraryStore === storesResult) return false;
    if (isLibraryStore && statement.lhs && !builtin.returnsArgument) return false;
  } else if (statement.kind !== "store") return false;
  return !accessesVolatile(statement);
}

function remove(fn: Func, store: Store | Call, { allow, dump, count }: PassContext): void {
  if (!allow(store)) return;
  count("Dead stores deleted");
  if (store.kind === "store") {
    dump.detail`  Deleted dead store: ${store}`;
    fn.remove(store);
  } else if (store.lhs && store.lhs.kind !== "ssa" && !callEffects(fn, store).removable) {
    dump.detail`  Deleted dead store in call LHS: ${store}`;
    fn.replace(store, { ...store, lhs: undefined });
  } else {
    dump.detail`  Deleted dead call: ${store}`;
    if (store.lhs?.kind !== "ssa") fn.remove(store);
    else fn.replace(store, make.copy(store.lhs, store.operands[0] as Value));
  }
}
