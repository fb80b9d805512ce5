/** What the engine tells a run that asks about some rules, as `--why` does. */
import type { Func, Note, Statement } from "../../ir/index.ts";
import type { Rule } from "./rule.ts";

/** Why a rule gave nothing for a statement that it nearly matches. */
export interface NearMiss {
  /**
   * The higher, the closer. Below 1 a test of the pattern fails, below 2 a condition or the result
   * does, and from 2 on the rule would apply.
   */
  readonly nearness: number;
  /** In the statement's terms: `operand 2 of 'mult', 5, is not 2`. */
  readonly reason: string;
  /** The same for all misses of one kind: `operand 2 of 'mult' is not 2`. */
  readonly cause: string;
  readonly notes?: readonly Note[];
}

export interface RuleInquiry {
  readonly rules: ReadonlySet<Rule>;
  /** There is no statement if a pass asked about an expression of its own making. */
  applied(rule: Rule, fn: Func, statement: Statement | undefined): void;
  missed(rule: Rule, fn: Func, statement: Statement, miss: NearMiss): void;
}
