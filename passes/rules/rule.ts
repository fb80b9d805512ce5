/** Rules as plain data: what the parser makes, and what the matcher and the prover read. */
import type { Source } from "../../ir/index.ts";
import type { Script } from "./define.ts";

/** An `Operator`, or a function to call: `__builtin_popcount`, `.POPCOUNT`. */
export type OperationCode = string;

/** The operator that each name of the enclosing `for`s stands for. */
export type Bindings = ReadonlyMap<string, OperationCode>;

/** Offsets in the rule's source. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** One `simplify`. */
export interface Rule {
  /** `FILE:LINE`. */
  readonly id: string;
  /** The word after `simplify`, if there is one. */
  readonly name: string | undefined;
  /** @hidden */
  readonly source: Source;
  /** @hidden */
  readonly start: number;
  /** @hidden */
  readonly pattern: WrittenPattern;
  /** @hidden With the `if`s and `with`s that stand around the `simplify`. */
  readonly body: Body;
  /** @hidden One entry for each turn of the enclosing `for`s. */
  readonly instances: readonly Bindings[];
}

/** One `match`: a way in which a predicate can hold. */
export interface MatchCase extends Pick<Rule, "source" | "pattern" | "body" | "instances"> {
  readonly parameters: readonly string[];
}

/** A pattern as written. `variantsOf` turns it into `Pattern`s. */
export interface WrittenPattern {
  /** A code, or a name that a `for` binds. Absent on a leaf, and where `cases` is given. */
  readonly op?: string;
  readonly operands: readonly WrittenPattern[];
  /** The ways to match a predicate that `match` defines. */
  readonly cases?: readonly MatchCase[];
  readonly predicate?: string;
  readonly integer?: bigint;
  readonly capture?: string;
  /** `@@0`. */
  readonly byValue?: boolean;
  /** The letters after the colon. */
  readonly flags?: string;
  /** For `convert1?`, "1". The optional operations of one group are present or absent together. */
  readonly group?: string;
}

/** A tree of operations to find. Everything that a node asks for must hold. */
export interface Pattern {
  /** Absent on a leaf. */
  readonly op: OperationCode | undefined;
  readonly operands: readonly Pattern[];
  /** Nodes that share a capture are the same value of the same type; but see `Variant.byValue`. */
  readonly captures: readonly string[];
  /** Names in `predicates`, such as `integer_zerop` and `INTEGER_CST`. */
  readonly predicates: readonly string[];
  /** A constant, or a vector of that constant, with this value. */
  readonly integer: bigint | undefined;
  /** `:s`: if it has other uses, the result may not need new statements. */
  readonly singleUse: boolean;
}

/** A rule with its `for`, `:c`, `?` and `match` predicates spelled out in one of their ways. */
export interface Variant {
  readonly rule: Rule;
  readonly pattern: Pattern;
  readonly bindings: Bindings;
  /** The conditions of the `match` predicates that were written into the pattern. */
  readonly guards: readonly Guard[];
  /** For `@@0`: the node captured as `0` and the one captured as `0=` need equal values only. */
  readonly byValue: readonly (readonly [string, string])[];
}

/** Its `@0` is the variant's capture `${prefix}0`, and its `type` is that of capture `prefix`. */
export interface Guard extends Pick<Rule, "source" | "body"> {
  readonly prefix: string;
  readonly bindings: Bindings;
}

/** What follows the pattern. A `switch` is a chain of `if`s. */
export type Body =
  | {
      readonly kind: "if";
      readonly condition: CExpression;
      readonly whenTrue: Body;
      readonly whenFalse: Body | undefined;
    }
  /** The first of these that gives a result. */
  | { readonly kind: "switch"; readonly cases: readonly Body[] }
  | { readonly kind: "with"; readonly statements: readonly CStatement[]; readonly body: Body }
  | { readonly kind: "result"; readonly result: Result }
  /** The end of a `match`: the predicate holds. */
  | { readonly kind: "accept" }
  /** TypeScript of a rule from `defineRule`. If it gives true, `body` makes the result. */
  | { readonly kind: "script"; readonly run: Script; readonly body: Body | undefined };

export type Result = Span &
  (
    | { readonly kind: "capture"; readonly name: string }
    /** A number, `true` or `false`, of the type that its place calls for. */
    | { readonly kind: "literal"; readonly value: bigint | boolean }
    /** `{ statements; value; }`. */
    | { readonly kind: "code"; readonly statements: readonly CStatement[] }
    | {
        readonly kind: "operation";
        readonly op: string;
        readonly operands: readonly Result[];
        /** As in `convert:utype`. */
        readonly type: CExpression | undefined;
        /** `!`: it must simplify to a value that exists already. */
        readonly mustSimplify: boolean;
        /** A name under which later parts of the result use it again. */
        readonly capture: string | undefined;
      }
  );

/** The width and sign of one of C's integer types. */
export interface CInteger {
  readonly bits: number;
  readonly signed: boolean;
}

/** What a declaration or cast does to a value: "other" leaves it as it is. */
export type CType = CInteger | "bool" | "other";

export type CExpression = Span &
  (
    | { readonly kind: "number"; readonly value: bigint; readonly type: CInteger }
    | { readonly kind: "code"; readonly code: OperationCode }
    /** `&name` is a "reference". */
    | { readonly kind: "capture" | "variable" | "reference"; readonly name: string }
    /** A word of the vocabulary. A method gets its object as the first operand. */
    | { readonly kind: "call"; readonly name: string; readonly operands: readonly CExpression[] }
    | { readonly kind: "cast"; readonly type: CType; readonly operand: CExpression }
    | { readonly kind: "unary"; readonly op: string; readonly operand: CExpression }
    | {
        readonly kind: "binary";
        readonly op: string;
        readonly left: CExpression;
        readonly right: CExpression;
      }
    | {
        readonly kind: "conditional";
        readonly condition: CExpression;
        readonly whenTrue: CExpression;
        readonly whenFalse: CExpression;
      }
    | { readonly kind: "assign"; readonly name: string; readonly value: CExpression }
  );

/** A declaration is an assignment. Each variable of a rule has a name of its own. */
export type CStatement =
  | { readonly kind: "expression"; readonly expression: CExpression }
  | {
      readonly kind: "if";
      readonly condition: CExpression;
      readonly whenTrue: readonly CStatement[];
      readonly whenFalse: readonly CStatement[];
    };

/** `name (FILE:LINE)`, or the place alone. */
export function describeRule({ id, name }: Rule): string {
  return name === undefined ? id : `${name} (${id})`;
}
