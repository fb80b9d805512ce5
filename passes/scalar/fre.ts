/**
 * Full redundancy elimination: replaces what is known to equal an earlier value with that value.
 *
 *     *p_1 = x_2;
 *     _3 = a_4 + b_5;               *p_1 = x_2;
 *     _6 = *p_1;             =>     _3 = a_4 + b_5;
 *     _7 = b_5 + a_4;               return x_2 * _3;
 *     return _6 * _7;
 *
 * Blocks are visited after their dominators and predecessors, and each statement is simplified and
 * given a value number. It goes if a name with that number dominates it. GCC's counterpart is
 * `fre`, which numbers a loop again and again; here each loop is visited once, with a look ahead
 * for phis that never change or that move in step.
 */
import { definePass, type FunctionPass } from "../pass.ts";
import { eliminateRedundancies, numberingParameters } from "../toolkit/index.ts";

export const fre: FunctionPass = definePass({
  name: "fre",
  summary: "remove computations, loads and stores that repeat earlier ones",
  parameters: numberingParameters,
  pure: true,
  run: eliminateRedundancies,
});
