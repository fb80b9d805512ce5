import { definePass, int, make } from "midend/pass";

/** A pass with a classic slip, to try `--check` on: a shift rounds down, and division to zero. */
export const halve = definePass({
  name: "halve",
  summary: "divide by two with a shift, also where the value is negative",
  run(fn) {
    for (const statement of fn.statements()) {
      if (statement.kind !== "assign" || statement.op !== "trunc_div") continue;
      const [x, divisor] = statement.operands;
      if (!x || divisor?.kind !== "int" || divisor.value !== 2n) continue;
      fn.replace(statement, make.assign(statement.lhs, "rshift", x, int(divisor.type, 1)));
    }
  },
});
