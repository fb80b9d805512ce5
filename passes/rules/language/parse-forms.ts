/** The inside of a `simplify` or `match`: its pattern, and the conditions and results after it. */
import { didYouMean, isComparison, isOperator, operators, quote } from "../../../ir/index.ts";
import type { Tokens } from "../../../ir/index.ts";
import type { Body, OperationCode, MatchCase, Result, WrittenPattern } from "../rule.ts";
import { predicates } from "../vocabulary/index.ts";
import { ABSENT, arityOf, codeNamed, listNamed } from "./codes.ts";
import { spanFrom, Unsupported } from "./lexer.ts";
import { CParser } from "./parse-c.ts";

export class FormParser {
  readonly c: CParser;
  readonly lists = new Map<string, readonly OperationCode[]>();
  readonly matches: Map<string, readonly MatchCase[]>;
  /** The operators that each name of the enclosing `for`s takes. */
  iterators: ReadonlyMap<string, readonly OperationCode[]> = new Map();
  /** Lists that the current form uses as operators. They are gone through side by side. */
  readonly usedLists = new Map<string, readonly OperationCode[]>();
  readonly captures = new Set<string>();
  readonly #tokens: Tokens;

  constructor(tokens: Tokens, matches: ReadonlyMap<string, readonly MatchCase[]>) {
    this.#tokens = tokens;
    this.c = new CParser(tokens);
    this.matches = new Map(matches);
  }

  /** The codes that an operator or a list stands for. */
  codesNamed(name: string): readonly OperationCode[] | undefined {
    const code = this.lists.has(name) ? undefined : codeNamed(name);
    return code === undefined ? (this.lists.get(name) ?? listNamed(name)) : [code];
  }

  checkCapture(name: string, token: number): void {
    if (this.captures.has(name)) return;
    throw this.#tokens.error(`the pattern does not capture ${quote(`@${name}`)}`, token);
  }

  pattern(): WrittenPattern {
    const tokens = this.#tokens;
    if (!tokens.accept("(")) return this.#leaf();
    tokens.enter();
    const head = tokens.at;
    const written = tokens.take("name", "an operator");
    const optional = tokens.accept("?");
    const name = optional ? written.replace(/\d$/, "") : written;
    const group = optional ? written.slice(name.length) : undefined;
    const flags = tokens.accept(":") ? this.#flags() : undefined;
    const capture = this.#attachedCapture();
    const operands: WrittenPattern[] = [];
    while (!this.#closes(head)) operands.push(this.pattern());
    tokens.leave();
    if (optional && operands.length !== 1)
      throw tokens.error("only an operation with one operand can be optional", head);
    const cases = this.matches.get(name);
    if (cases) return { cases: this.#fitting(cases, operands, head), operands, group, ...capture };
    const op = this.#operator(name, operands.length, head);
    if (flags?.includes("c") && isOperator(op) && !operators[op].commutative && !isComparison(op))
      throw tokens.error(`'${op}' is not commutative; ':C' swaps its operands anyway`, head);
    return { op, operands, flags, group, ...capture };
  }

  #flags(): string {
    const flags = this.#tokens.take("name", "'c', 'C' or 's'");
    if (/^[cCs]+$/.test(flags)) return flags;
    throw new Unsupported(this.#tokens, `the flag ${quote(`:${flags}`)}`, this.#tokens.at - 1);
  }

  #closes(head: number): boolean {
    if (this.#tokens.kind !== "end") return this.#tokens.accept(")");
    throw this.#tokens.error("this '(' has no matching ')'", head - 1);
  }

  #fitting(
    cases: readonly MatchCase[],
    operands: readonly unknown[],
    token: number,
  ): readonly MatchCase[] {
    const name = quote(this.#tokens.texts[token]!);
    if (cases.length === 0) throw new Unsupported(this.#tokens, `the predicate ${name}`, token);
    const wanted = cases[0]!.parameters.length;
    if (wanted === operands.length) return cases;
    throw this.#tokens.error(`${name} takes ${wanted} operands, not ${operands.length}`, token);
  }

  #leaf(): WrittenPattern {
    const tokens = this.#tokens;
    const first = tokens.at;
    const operands: WrittenPattern[] = [];
    if (tokens.text[0] === "@") return { operands, ...this.#capture() };
    if (tokens.kind === "number" || tokens.is("-"))
      return { operands, integer: this.#integer(), ...this.#attachedCapture() };
    if (tokens.is("{")) throw new Unsupported(tokens, "'{ … }' in a pattern");
    const name = tokens.take("name", "an operand, such as '@0', or ')'");
    const capture = this.#attachedCapture();
    const cases = this.matches.get(name);
    if (cases) return { operands, cases: this.#fitting(cases, operands, first), ...capture };
    if (predicates.has(name)) return { operands, predicate: name, ...capture };
    const advice = didYouMean(name, [...predicates, ...this.matches.keys()]);
    throw new Unsupported(tokens, `the predicate ${quote(name)}`, first, advice);
  }

  #integer(): bigint {
    return this.#tokens.accept("-") ? -this.c.integer().value : this.c.integer().value;
  }

  /** A capture names an operation only if no space is between them. */
  #attachedCapture(): Pick<WrittenPattern, "capture" | "byValue"> {
    const tokens = this.#tokens;
    const touches = spanFrom(tokens, tokens.at - 1).end === tokens.starts[tokens.at];
    return touches && tokens.text[0] === "@" ? this.#capture() : {};
  }

  #capture(): Pick<WrittenPattern, "capture" | "byValue"> {
    const text = this.#tokens.next();
    const byValue = text[1] === "@";
    const capture = text.slice(byValue ? 2 : 1);
    this.captures.add(capture);
    return { capture, byValue };
  }

  #operator(name: string, operands: number, token: number): string {
    const bound = this.iterators.get(name);
    const codes = bound ?? this.codesNamed(name);
    if (!codes || (!bound && codes.every((code) => code === ABSENT))) {
      const known = [...Object.keys(operators), ...this.iterators.keys(), ...this.lists.keys()];
      const advice = codes ? "; GIMPLE never has it" : didYouMean(name, known);
      throw new Unsupported(this.#tokens, `the operator ${quote(name)}`, token, advice);
    }
    for (const code of codes) {
      const arity = arityOf(code) ?? operands;
      if (arity !== operands)
        throw this.#tokens.error(`'${code}' takes ${arity} operands, not ${operands}`, token);
    }
    if (!bound && codes.length === 1) return codes[0]!;
    if (!bound) {
      this.usedLists.set(name, codes);
      this.c.declare(name, { name, type: "other" });
    }
    return name;
  }

  /** In a `match`, the body ends with no result. */
  body(inMatch: boolean): Body {
    const tokens = this.#tokens;
    if (inMatch && tokens.is(")")) return { kind: "accept" };
    const keyword = tokens.is("(") ? tokens.peek() : "";
    if (keyword !== "if" && keyword !== "with" && keyword !== "switch") {
      if (inMatch) throw tokens.error("a 'match' has conditions only, and no result");
      return { kind: "result", result: this.#result() };
    }
    const head = (tokens.at += 2) - 1;
    const { scope } = this.c;
    tokens.enter();
    let body: Body;
    if (keyword === "if") {
      const condition = this.c.parenthesized();
      const whenTrue = this.body(inMatch);
      const whenFalse = tokens.is(")") || tokens.kind === "end" ? undefined : this.body(inMatch);
      body = { kind: "if", condition, whenTrue, whenFalse };
    } else if (keyword === "with") {
      body = { kind: "with", statements: this.c.block(), body: this.body(inMatch) };
    } else {
      const cases: Body[] = [];
      while (!tokens.is(")") && tokens.kind !== "end") cases.push(this.body(inMatch));
      body = { kind: "switch", cases };
    }
    if (!this.#closes(head)) throw tokens.expected(`')' to close this '${keyword}'`);
    tokens.leave();
    this.c.scope = scope;
    return body;
  }

  #result(): Result {
    const tokens = this.#tokens;
    const first = tokens.at;
    if (tokens.is("(")) return this.#operation();
    if (tokens.is("{")) {
      const { scope } = this.c;
      const statements = this.c.block();
      this.c.scope = scope;
      if (statements.at(-1)?.kind !== "expression")
        throw tokens.error("a '{ … }' result must end in an expression", first);
      return { kind: "code", statements, ...spanFrom(tokens, first) };
    }
    if (tokens.text[0] === "@") {
      const name = tokens.next().replace(/^@+/, "");
      this.checkCapture(name, first);
      return { kind: "capture", name, ...spanFrom(tokens, first) };
    }
    const isTruth = tokens.is("true") || tokens.is("false");
    if (!isTruth && tokens.kind !== "number" && !tokens.is("-"))
      throw tokens.expected("a result: '@0', '(operator …)' or '{ … }'");
    const value = isTruth ? tokens.next() === "true" : this.#integer();
    return { kind: "literal", value, ...spanFrom(tokens, first) };
  }

  #operation(): Result {
    const tokens = this.#tokens;
    const head = ++tokens.at;
    tokens.enter();
    const name = tokens.take("name", "an operator");
    let mustSimplify = tokens.accept("!");
    const type = tokens.accept(":") ? this.c.typeName() : undefined;
    mustSimplify ||= tokens.accept("!");
    const { capture } = this.#attachedCapture();
    const operands: Result[] = [];
    while (!this.#closes(head)) operands.push(this.#result());
    tokens.leave();
    const span = spanFrom(tokens, head - 1);
    if (name === "non_lvalue" && operands.length === 1) return operands[0]!;
    const op = this.#operator(name, operands.length, head);
    return { kind: "operation", op, operands, type, mustSimplify, capture, ...span };
  }
}
