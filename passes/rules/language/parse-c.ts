/** The part of C++ in which conditions, `with` blocks and `{ … }` results are written. */
import { didYouMean, parseInteger, quote, x86_64, type Tokens } from "../../../ir/index.ts";
import type { CExpression, CInteger, CStatement, CType } from "../rule.ts";
import { vocabulary } from "../vocabulary/index.ts";
import { WIDEST } from "../vocabulary/machine.ts";
import { codeNamed } from "./codes.ts";
import { spanFrom, Unsupported } from "./lexer.ts";

/** A variable, or an operator that a `for` binds. `name` is unique in the rule. */
export interface Declared {
  readonly name: string;
  readonly type: CType;
}

const PRECEDENCE = new Map(
  ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"].flatMap((ops, level) =>
    ops.split(" ").map((op) => [op, level] as const),
  ),
);
const ASSIGNMENT = /^(<<|>>|[-+*/%&|^])?=$/;
const TYPE_WORDS = new Set(
  `const enum auto tree const_tree bool int unsigned signed long short char HOST_WIDE_INT size_t
   int64_t uint64_t poly_int64 poly_uint64 wide_int widest_int offset_int signop tree_code
   combined_fn machine_mode scalar_int_mode wi::overflow_type wi::tree_to_wide_ref`.split(/\s+/),
);
const LACKING = new Set("for while do switch return goto sizeof -> [ ++ --".split(" "));
const TREE_CODES = /^((?!TREE_)[A-Z]+_(CST|TYPE)|SSA_NAME|ADDR_EXPR|ERROR_MARK)$/;

export class CParser {
  /** What is declared here. A construct that declares puts the outer map back at its end. */
  scope: ReadonlyMap<string, Declared> = new Map();
  /** Told of each capture that is mentioned, with its token. */
  onCapture: (name: string, token: number) => void = () => {};
  readonly #tokens: Tokens;
  #variables = 0;

  constructor(tokens: Tokens) {
    this.#tokens = tokens;
  }

  declare(written: string, declared: Declared): void {
    this.scope = new Map(this.scope).set(written, declared);
  }

  /** `{ … }`. Its declarations stay in scope. */
  block(): CStatement[] {
    const tokens = this.#tokens;
    const statements: CStatement[] = [];
    tokens.expect("{");
    while (!tokens.accept("}")) this.#statement(statements);
    return statements;
  }

  #nested(): CStatement[] {
    const { scope } = this;
    this.#tokens.enter();
    const statements = this.#tokens.is("{") ? this.block() : this.#statement([]);
    this.#tokens.leave();
    this.scope = scope;
    return statements;
  }

  #statement(into: CStatement[]): CStatement[] {
    const tokens = this.#tokens;
    if (tokens.accept(";")) return into;
    if (tokens.is("{")) {
      for (const statement of this.#nested()) into.push(statement);
    } else if (tokens.accept("if")) {
      const condition = this.parenthesized();
      const whenTrue = this.#nested();
      const whenFalse = tokens.accept("else") ? this.#nested() : [];
      into.push({ kind: "if", condition, whenTrue, whenFalse });
    } else {
      if (TYPE_WORDS.has(tokens.text)) this.#declaration(into);
      else into.push({ kind: "expression", expression: this.expression() });
      if (!tokens.is("}")) tokens.expect(";");
    }
    return into;
  }

  #declaration(into: CStatement[]): void {
    const tokens = this.#tokens;
    const type = this.#type();
    do {
      tokens.accept("&");
      const first = tokens.at;
      if (tokens.is("*") || tokens.peek() === "[")
        throw new Unsupported(tokens, "a variable that is a pointer or array");
      const written = tokens.take("name", "a variable's name");
      const declared = { name: `${written}.${this.#variables++}`, type };
      const value = tokens.is("(") ? this.parenthesized() : tokens.accept("=") && this.expression();
      if (value) into.push({ kind: "expression", expression: this.#set(declared, value, first) });
      this.declare(written, declared);
    } while (tokens.accept(","));
  }

  #type(): CType {
    const words = new Set<string>();
    while (TYPE_WORDS.has(this.#tokens.text)) words.add(this.#tokens.next());
    const has = (list: string): boolean => list.split(" ").some((word) => words.has(word));
    if (has("bool")) return "bool";
    if (has("widest_int offset_int")) return WIDEST;
    const signed = !has("unsigned size_t uint64_t poly_uint64");
    if (has("long HOST_WIDE_INT size_t int64_t uint64_t poly_int64 poly_uint64"))
      return { bits: 64, signed };
    if (has("short char")) return { bits: has("char") ? 8 : 16, signed };
    return has("int unsigned signed") ? { bits: 32, signed } : "other";
  }

  #set({ name, type }: Declared, operand: CExpression, first: number): CExpression {
    const span = spanFrom(this.#tokens, first);
    return { kind: "assign", name, value: { kind: "cast", type, operand, ...span }, ...span };
  }

  parenthesized(): CExpression {
    this.#tokens.expect("(");
    let expression = this.expression();
    for (const first = this.#tokens.at; this.#tokens.accept(",");)
      expression = this.#join(",", expression, this.expression(), first);
    this.#tokens.expect(")");
    return expression;
  }

  expression(): CExpression {
    const tokens = this.#tokens;
    const first = tokens.at;
    tokens.enter();
    let result = this.#binary(0);
    if (tokens.accept("?")) {
      const whenTrue = this.expression();
      tokens.expect(":");
      const whenFalse = this.expression();
      const span = spanFrom(tokens, first);
      result = { kind: "conditional", condition: result, whenTrue, whenFalse, ...span };
    } else if (ASSIGNMENT.test(tokens.text)) {
      const declared = result.kind === "variable" && this.scope.get(tokens.peek(-1));
      if (!declared) throw new Unsupported(tokens, "an assignment to anything but a variable");
      const op = tokens.next().slice(0, -1);
      const value = this.expression();
      result = this.#set(declared, op ? this.#join(op, result, value, first) : value, first);
    }
    tokens.leave();
    return result;
  }

  #join(op: string, left: CExpression, right: CExpression, first: number): CExpression {
    return { kind: "binary", op, left, right, ...spanFrom(this.#tokens, first) };
  }

  #binary(lowest: number): CExpression {
    const tokens = this.#tokens;
    const first = tokens.at;
    let left = this.#unary();
    for (let depth = 0; ; depth++) {
      const level = PRECEDENCE.get(tokens.text);
      if (level === undefined || level < lowest) {
        tokens.leave(depth);
        return left;
      }
      tokens.enter();
      left = this.#join(tokens.next(), left, this.#binary(level + 1), first);
    }
  }

  #unary(): CExpression {
    const tokens = this.#tokens;
    const first = tokens.at;
    const { text } = tokens;
    const isCast = text === "(" && TYPE_WORDS.has(tokens.peek());
    if (!isCast && !(text.length === 1 && "!~-+&".includes(text))) return this.#postfix();
    tokens.next();
    const type = isCast ? this.#type() : undefined;
    if (type) tokens.expect(")");
    tokens.enter();
    const operand = this.#unary();
    tokens.leave();
    const span = spanFrom(tokens, first);
    if (type) return { kind: "cast", type, operand, ...span };
    if (text !== "&") return { kind: "unary", op: text, operand, ...span };
    if (operand.kind === "variable") return { kind: "reference", name: operand.name, ...span };
    // A real number is passed by address in GCC, and as its constant here.
    return operand;
  }

  #postfix(): CExpression {
    const tokens = this.#tokens;
    const first = tokens.at;
    let result = this.#primary();
    while (tokens.accept(".")) result = this.#call(`.${tokens.text}`, first, [result]);
    if (LACKING.has(tokens.text)) throw new Unsupported(tokens, quote(tokens.text));
    return result;
  }

  #primary(): CExpression {
    const tokens = this.#tokens;
    const first = tokens.at;
    const { text, kind } = tokens;
    if (text === "(") return { ...this.parenthesized(), ...spanFrom(tokens, first) };
    if (LACKING.has(text) || kind === "string" || text === "*")
      throw new Unsupported(tokens, quote(text));
    if (kind === "number") return { kind: "number", ...this.integer(), ...spanFrom(tokens, first) };
    if (text[0] === "@") {
      const name = tokens.next().replace(/^@+/, "");
      this.onCapture(name, first);
      return { kind: "capture", name, ...spanFrom(tokens, first) };
    }
    if (kind !== "name") throw tokens.expected("an expression");
    const declared = this.scope.get(text);
    if (!declared && vocabulary.has(text) && !TREE_CODES.test(text))
      return this.#call(text, first, []);
    tokens.next();
    if (declared) return { kind: "variable", name: declared.name, ...spanFrom(tokens, first) };
    const named = /_EXPR$|^[CI]FN_|^BUILT_IN_/.test(text) ? codeNamed(text) : undefined;
    const code = named ?? (TREE_CODES.test(text) ? text : undefined);
    if (code !== undefined) return { kind: "code", code, ...spanFrom(tokens, first) };
    throw this.#unknown(text, first);
  }

  /** The word after the colon of `convert:utype`. A bracket after it starts an operand. */
  typeName(): CExpression {
    const tokens = this.#tokens;
    const first = tokens.at;
    const name = tokens.take("name", "a type");
    const declared = this.scope.get(name);
    if (declared) return { kind: "variable", name: declared.name, ...spanFrom(tokens, first) };
    if (vocabulary.get(name)?.most !== 0) throw this.#unknown(name, first);
    return { kind: "call", name, operands: [], ...spanFrom(tokens, first) };
  }

  integer(): { value: bigint; type: CInteger } {
    const literal = parseInteger(this.#tokens.text, x86_64);
    if (!literal) throw new Unsupported(this.#tokens, `the number ${quote(this.#tokens.text)}`);
    this.#tokens.next();
    return literal;
  }

  #unknown(name: string, token: number): Unsupported {
    const advice = didYouMean(name, [...this.scope.keys(), ...vocabulary.keys()]);
    return new Unsupported(this.#tokens, quote(name), token, advice);
  }

  #call(name: string, first: number, operands: CExpression[]): CExpression {
    const tokens = this.#tokens;
    const token = tokens.at;
    const word = vocabulary.get(name);
    if (!word) throw this.#unknown(name, token);
    tokens.next();
    if (word.most > 0 || tokens.is("(")) {
      tokens.expect("(");
      tokens.list(")", () => operands.push(this.expression()));
    }
    if (operands.length < word.least || operands.length > word.most) {
      const wanted = word.least === word.most ? word.least : `${word.least} to ${word.most}`;
      const what = `${quote(name)} with ${operands.length} arguments`;
      throw new Unsupported(tokens, what, token, `; it takes ${wanted}`);
    }
    return { kind: "call", name, operands, ...spanFrom(tokens, first) };
  }
}
