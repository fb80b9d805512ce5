/**
 * All that `fold` does, and also: puts addresses into the accesses that use them, turns small
 * `memcpy` and `memset` calls into plain accesses, and rewrites into SSA form each local whose
 * address has thereby gone.
 *
 *     _1 = &p_2->next;
 *     _3 = *_1;            =>      _3 = MEM[(struct node * *)p_2 + 8B];
 *
 * The access reaches the same bytes as the same type, and takes no bounds or struct path from the
 * address. GCC's counterpart is `forwprop`, which also recognizes rotates and vector shuffles.
 */
import { places, promoteLocals, types, type Place } from "../../../ir/index.ts";
import { definePass, type FunctionPass } from "../../pass.ts";
import { fold } from "./index.ts";
import { foldMemoryCall } from "./memory-calls.ts";
import { propagateAddresses } from "./propagate-addresses.ts";

/** Each round needs something new from the last, so there are seldom more than two. */
const MOST_ROUNDS = 8;

export const forwprop: FunctionPass = definePass({
  name: "forwprop",
  summary: "fold, put addresses into the accesses that use them, and expand small mem* calls",
  pure: true,
  run(fn, context) {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      fold.run(fn, context);
      const { edits } = fn;
      let usesScalarLocal = false;
      for (const statement of fn.statements()) {
        if (statement.kind === "call") foldMemoryCall(fn, statement, context);
        else if (statement.kind === "store")
          usesScalarLocal ||= isScalarLocal(places.objectOf(statement.lhs));
        propagateAddresses(fn, statement, context);
      }
      for (const variable of usesScalarLocal
        ? promoteLocals(fn, undefined, () => context.allow())
        : []) {
        context.dump.detail`Now a gimple register: ${variable}`;
      }
      if (fn.edits === edits) return;
    }
  },
});

function isScalarLocal(place: Place): boolean {
  return place.kind === "local" && !types.isAggregate(place.type);
}
