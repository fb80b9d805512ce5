import { definePass, int, make } from "midend/pass";

/** Turns `x % 8` into `x & 7`. That is wrong for a negative `x`, so the type must be unsigned. */
export const masks = definePass({
  name: "masks",
  summary: "take the remainder by a power of two with a mask",
  run(fn, { dump }) {
    for (const statement of fn.statements()) {
      if (statement.kind !== "assign" || statement.op !== "trunc_mod") continue;
      const [x, divisor] = statement.operands;
      if (!x || divisor?.kind !== "int" || divisor.type.signed) continue;
      if (divisor.value === 0n || divisor.value & (divisor.value - 1n)) continue;
      dump.detail`Masking instead of ${statement}`;
      const mask = int(divisor.type, divisor.value - 1n);
      fn.replace(statement, make.assign(statement.lhs, "bit_and", x, mask));
    }
  },
});
