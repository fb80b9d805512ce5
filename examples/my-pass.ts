import { definePass, int, make } from "midend/pass";

/** Turns a multiplication by a power of two into a shift: `x * 8` into `x << 3`. */
export const shifts = definePass({
  name: "shifts",
  summary: "multiply by a power of two with a shift",
  run(fn, { dump, count }) {
    for (const statement of fn.statements()) {
      if (statement.kind !== "assign" || statement.op !== "mult") continue;
      const [x, factor] = statement.operands;
      if (!x || factor?.kind !== "int" || factor.value < 2n) continue;
      if (factor.value & (factor.value - 1n)) continue;
      const bits = int(factor.type, factor.value.toString(2).length - 1);
      dump.detail`Shifting instead of ${statement}`;
      fn.replace(statement, make.assign(statement.lhs, "lshift", x, bits));
      count("Multiplications replaced");
    }
  },
});
