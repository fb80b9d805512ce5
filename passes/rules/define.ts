/** Rules that are written in TypeScript. */
import { InputError, type DataLayout, type Semantics, type Type } from "../../ir/index.ts";
import { parseRules } from "./language/parse.ts";
import type { Body, Rule } from "./rule.ts";
import type { RuleTerm } from "./term.ts";

/** What a pattern has matched. */
export interface RuleMatch {
  /** The type of the whole expression. */
  readonly type: Type;
  readonly semantics: Semantics;
  readonly layout: DataLayout;
  /** What `@0` or `@x` stands for. */
  capture(name: string | number): RuleTerm;
}

/** Gives a result, or whether to go on. */
export type Script = (match: RuleMatch) => RuleTerm | boolean | undefined;

/** What `defineRule` takes. */
export interface RuleDefinition {
  readonly name: string;
  /** As in a rule file: `(mult @0 integer_pow2p@1)`. */
  readonly pattern: string;
  /** The rule applies only where this gives true. */
  readonly when?: (match: RuleMatch) => boolean;
  /** What follows the pattern in a rule file; or a function, which may give nothing to decline. */
  readonly result: string | ((match: RuleMatch) => RuleTerm | undefined);
}

/** A fold rule with a pattern as in a rule file, whose condition and result may be functions. */
export function defineRule({ name, pattern, when, result }: RuleDefinition): Rule {
  if (typeof name !== "string" || !/^[a-z_]\w*$/i.test(name))
    throw new TypeError(`a rule's name is made of letters, digits and '_'; '${name}' is not`);
  const text = `(simplify ${name} ${pattern} ${typeof result === "string" ? result : 0})`;
  const [rule] = parseRules(text, {
    file: `<${name}>`,
    report: (diagnostic) => {
      throw new InputError(diagnostic);
    },
  });
  let body: Body =
    typeof result === "string" ? rule!.body : { kind: "script", run: result, body: undefined };
  if (when) body = { kind: "script", run: (match) => Boolean(when(match)), body };
  return { ...rule!, body };
}
