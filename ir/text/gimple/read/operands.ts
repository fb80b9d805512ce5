/** Values, places and the operations on them, as statements and initializers have them. */
import { printable } from "../../../core/printable.ts";
import { operators, type Operator } from "../../../core/operators.ts";
import { addressOf, dereference, elementOf, isInvariant } from "../../../core/places.ts";
import { composite, zeroOf } from "../../../semantics/constant-bits.ts";
import {
  isAggregate,
  isIntegerLike,
  pointerTo,
  scalarOf,
  unqualified,
  type Type,
} from "../../../core/types.ts";
import {
  int,
  isPlace,
  type Expression,
  type FloatConstant,
  type IntConstant,
  type Local,
  type Operand,
  type Place,
  type SsaName,
  type Value,
} from "../../../core/values.ts";
import { quote, type Tokens } from "../../lexer.ts";
import {
  binaryOperators,
  contextFor,
  conversionFor,
  isRegisterType,
  operatorFor,
  resultFor,
} from "../conventions.ts";
import { describeType } from "./describe.ts";
import { isKeyword, operatorNamed } from "../names.ts";
import { readCast, readConstant, readIntegerConstant, readSizeof } from "./constants.ts";
import { declareImplicitly } from "./declarations.ts";
import {
  adapt,
  floatConstant,
  readBits,
  readNumber,
  readString,
  readText,
  startsNumber,
  type BareNumber,
} from "./literals.ts";
import { labelAddress, memberOf, readSpecialPlace, readTypeArgument } from "./places.ts";
import { parenthesized, readTypeName, startsType } from "./types.ts";
import type { Unit } from "./unit.ts";

export type WrittenOperand = Operand | BareNumber;

/** The function that is being read. */
export interface Frame {
  /** The SSA name that the identifier at a token spells, if it has that form. */
  ssaName(token: number): SsaName | undefined;
  mention(local: Local): void;
  /** Adds a statement that loads or computes something, and gives its result. */
  temporary(source: Place | Value | Expression): SsaName;
}

export class OperandReader {
  readonly unit: Unit;
  readonly tokens: Tokens;
  readonly frame: Frame | undefined;
  /** While set, as in a debug bind or an initializer, operations nest and nothing is loaded. */
  nests: boolean;

  constructor(unit: Unit, frame?: Frame) {
    this.unit = unit;
    this.tokens = unit.tokens;
    this.frame = frame;
    this.nests = !frame;
  }

  /** One operation, or a lone operand. `wanted` is the type of what it is assigned to. */
  expression(wanted?: Type): WrittenOperand {
    const { tokens } = this;
    const start = tokens.at;
    let term = this.unary(wanted);
    const symbol = this.#infix();
    if (symbol) {
      const right = this.unary();
      const op = operatorNamed(symbol) ?? operatorFor(symbol, this.decay(term), this.decay(right))!;
      term = this.operation(op, [term, right], start, wanted);
      const next = tokens.at;
      if (!this.#atStore() && this.#infix()) {
        throw tokens.error("GIMPLE has one operation to a statement; add a temporary", next);
      }
    }
    if (tokens.is("&&") || tokens.is("||")) {
      const mend = `use '${tokens.text[0]}' on two _Bool values, or two conditions`;
      throw tokens.error(`GIMPLE has no '${tokens.text}'; ${mend}`);
    }
    if (!tokens.accept("?")) return term;
    const chosen = this.unary();
    tokens.expect(":");
    const op = term.type.kind === "vector" ? "vec_cond" : "cond";
    return this.operation(op, [term, chosen, this.unary()], start, wanted);
  }

  /** Whether `*p = …` follows, so that the fault is a missing `;`. */
  #atStore(): boolean {
    return this.tokens.is("*") && this.tokens.peek(2) === "=";
  }

  /** Takes a binary operator. Some of GCC's, such as `r<<` and `/[ex]`, are several tokens. */
  #infix(): string | undefined {
    const { tokens } = this;
    const first = tokens.text;
    if (first === ";" || first === ")" || this.#atStore()) return undefined;
    const two = first + tokens.peek();
    const four = two.endsWith("[") ? two + tokens.peek(2) + tokens.peek(3) : "";
    const length = binaryOperators.has(four)
      ? 4
      : two !== first && binaryOperators.has(two)
        ? 2
        : 1;
    if (length === 1 && !binaryOperators.has(first)) {
      const named = first.startsWith("__") ? operatorNamed(first) : undefined;
      if (!named || operators[named].arity !== 2) return undefined;
    }
    tokens.at += length;
    return length === 4 ? four : length === 2 ? two : first;
  }

  /** `type` is that of the result if the text states it; `wanted` only types the constants. */
  operation(
    op: Operator,
    terms: readonly WrittenOperand[],
    token: number,
    wanted?: Type,
    type?: Type,
  ): Expression {
    const { layout } = this.unit;
    const { arity } = operators[op];
    if (arity >= 0 && terms.length !== arity) {
      throw this.tokens.error(`this operation takes ${arity} operands, not ${terms.length}`, token);
    }
    const operands = terms.map((term, i) => {
      const context = contextFor(op, i, terms, type ?? wanted, layout);
      return this.nested(term, token, context);
    });
    return printable({
      kind: "expression",
      type: type ?? resultFor(op, operands, layout),
      op,
      operands,
    });
  }

  /** An array or function as the pointer that C makes of it. */
  decay(term: WrittenOperand, context?: Type): WrittenOperand {
    if (term.kind === "number" || !isPlace(term)) return term;
    const { type } = term;
    const { layout, c } = this.unit;
    if (type.kind === "function") return this.address(term);
    if (type.kind !== "array") return term;
    if (term.kind !== "string") return addressOf(elementOf(term, int(c.int, 0)), layout);
    const pointer =
      context?.kind === "pointer" ? unqualified(context) : pointerTo(type.element, layout);
    return printable({ kind: "address", type: pointer, place: term });
  }

  address(place: Place): Value {
    const isCall = place.kind === "mem" && place.type.kind === "function" && place.offset === 0;
    return isCall && !this.nests ? place.pointer : addressOf(place, this.unit.layout);
  }

  /** A term as an operand of an operation. */
  nested(term: WrittenOperand, token: number, context?: Type): Value | Expression {
    if (term.kind === "ssa") return term;
    if (term.kind === "number") return adapt(this.unit, term, context);
    const operand = this.decay(term, context) as Operand;
    if (
      operand.kind === "zero" ||
      (isPlace(operand) && (isAggregate(operand.type) || operand.type.kind === "void"))
    ) {
      throw this.tokens.error(
        `a value of type ${describeType(operand.type)} cannot be used here`,
        token,
      );
    }
    if (!this.nests) {
      const plain = operand.kind === "ssa" || isInvariant(operand);
      return plain ? (operand as Value) : this.frame!.temporary(operand);
    }
    if (!isPlace(operand)) return operand;
    const wanted = this.frame ? "an SSA name or a constant" : "a constant";
    throw this.tokens.error(`only ${wanted} can stand here, not the contents of memory`, token);
  }

  value(term: WrittenOperand, token: number, context?: Type): Value {
    const value = this.nested(term, token, context);
    if (value.kind !== "expression") return value;
    throw this.tokens.error("only a name or a constant can stand here, not an operation", token);
  }

  readValue(context?: Type): Value {
    const token = this.tokens.at;
    return this.value(this.unary(), token, context);
  }

  place(term: WrittenOperand, token: number): Place {
    if (term.kind !== "number" && isPlace(term)) return term;
    const cause = term.kind === "ssa" ? "an SSA name is not in memory" : "this is not in memory";
    throw this.tokens.error(
      `${cause}; a variable, a member, an element or '*p' must stand here`,
      token,
    );
  }

  unary(wanted?: Type): WrittenOperand {
    const { tokens } = this;
    tokens.enter();
    const term = this.#prefixed(wanted);
    tokens.leave();
    return term;
  }

  #prefixed(wanted: Type | undefined): WrittenOperand {
    const { tokens, unit } = this;
    const start = tokens.at;
    if (tokens.kind !== "punctuation") return this.#postfix(this.#primary(wanted), start);
    if (tokens.is("-") && startsNumber(unit, 1)) return readNumber(unit);
    switch (tokens.next()) {
      case "-":
        return this.operation("negate", [this.unary()], start, wanted);
      case "~":
        return this.operation("bit_not", [this.unary()], start, wanted);
      case "+":
        return this.unary(wanted);
      case "!":
        throw tokens.error("GIMPLE has no '!'; write '~x' for a _Bool, or 'x == 0'", start);
      case "&":
        return this.address(this.place(this.unary(), start + 1));
      case "&&":
        return labelAddress(this, start);
      case "*":
        return this.#dereference(this.unary(), start);
      case "{":
        if (wanted) return this.#braces(wanted, start);
        break;
      case "(": {
        if (this.frame && startsType(unit)) return this.#cast(start);
        if (startsType(unit)) {
          tokens.at = start;
          return readCast(unit);
        }
        const inner = this.frame ? this.expression(wanted) : readConstant(unit);
        tokens.expect(")");
        return this.#postfix(inner, start);
      }
    }
    tokens.at = start;
    throw tokens.expected("a value");
  }

  #cast(start: number): WrittenOperand {
    const type = readTypeName(this.unit);
    this.tokens.expect(")");
    if (this.tokens.accept("{")) return this.#braces(type, start);
    const operand = this.decay(this.unary());
    return this.operation(conversionFor(operand.type, type), [operand], start, type, type);
  }

  #dereference(term: WrittenOperand, token: number): Place {
    const pointer = this.value(term, token);
    if (pointer.type.kind === "pointer") return dereference(pointer);
    throw this.tokens.error(`a pointer is needed here, not ${describeType(pointer.type)}`, token);
  }

  #postfix(term: WrittenOperand, start: number): WrittenOperand {
    const { tokens } = this;
    let levels = 0;
    for (; tokens.is(".") || tokens.is("->") || tokens.is("["); levels++) {
      tokens.enter();
      const token = tokens.at;
      const mark = tokens.next();
      if (mark === ".") term = memberOf(this, this.place(term, start));
      else if (mark === "->") term = memberOf(this, this.#dereference(term, start));
      else {
        if (term.type.kind !== "array") {
          const mend = term.type.kind === "pointer" ? "; add the offset in bytes and use '*'" : "";
          throw tokens.error(
            `only an array has elements, not ${describeType(term.type)}${mend}`,
            token,
          );
        }
        const index = this.frame
          ? this.value(this.expression(), token + 1)
          : readIntegerConstant(this.unit, "an index");
        term = elementOf(this.place(term, start), index);
        tokens.expect("]");
      }
    }
    tokens.leave(levels);
    return term;
  }

  #primary(wanted: Type | undefined): WrittenOperand {
    const { tokens, unit } = this;
    const start = tokens.at;
    if (tokens.kind === "string") return readString(unit);
    const word = tokens.text;
    const binding = tokens.kind === "name" ? unit.scope.find(word) : undefined;
    if (!binding && startsNumber(unit)) return readNumber(unit);
    if (tokens.kind !== "name" || binding?.kind === "type") throw tokens.expected("a value");
    tokens.next();
    if (binding?.kind === "local") {
      this.frame?.mention(binding.local);
      return binding.local;
    }
    if (binding?.kind === "symbol") return binding.symbol;
    if (binding?.kind === "constant") {
      const { value } = binding;
      return {
        kind: "number",
        type: value.type,
        constant: value,
        value: value.value,
        negative: false,
        token: start,
      };
    }
    const name = this.frame?.ssaName(start);
    if (!name) return this.#special(word, start, wanted);
    if (tokens.is("(") && tokens.peek() === "D" && tokens.peek(2) === ")") tokens.at += 3;
    return name;
  }

  #special(word: string, start: number, wanted: Type | undefined): WrittenOperand {
    const { tokens, unit } = this;
    if (word === "_Literal") return this.#literal(start);
    const special = readSpecialPlace(this, word, start) ?? readSizeof(unit, word);
    if (special) return special;
    if (word === "__TEXT") {
      const type = readTypeArgument(unit);
      return printable({
        kind: "literal",
        type,
        text: parenthesized(unit, () => readText(tokens)),
      });
    }
    const op = operatorNamed(word);
    if (op) return this.#named(op, word, start, wanted);
    if (word === "NULL")
      return int(wanted?.kind === "pointer" ? unqualified(wanted) : unit.c.voidPointer, 0);
    const builtin = unit.builtin(word);
    if (builtin) return builtin;
    if (this.frame && tokens.is("(") && !isKeyword(word) && !word.startsWith("__")) {
      return declareImplicitly(unit, word, start);
    }
    tokens.at = start;
    if (isKeyword(word)) throw tokens.expected("a value");
    throw tokens.error(`${quote(word)} is not declared${unit.suggest(word)}`);
  }

  /** `__MIN (a, b)`, `__ABS a`, `__VIEW_CONVERT <int> (a)` and `MIN_EXPR <a, b>`. */
  #named(op: Operator, word: string, start: number, wanted: Type | undefined): WrittenOperand {
    const { tokens, unit } = this;
    let type = tokens.is("<") && startsType(unit, 1) ? readTypeArgument(unit) : undefined;
    let terms: WrittenOperand[];
    const item = (): WrittenOperand => (this.frame ? this.unary() : readConstant(unit));
    if (tokens.accept("<")) terms = tokens.list(">", item);
    else if (operators[op].arity === 1 && !type) terms = [this.unary()];
    else {
      tokens.expect("(");
      terms = tokens.list(")", () => (this.frame ? this.expression() : item()));
    }
    const [base, bits, offset] = terms;
    if (base && base.kind !== "number" && isPlace(base)) {
      if (op === "realpart" || op === "imagpart") {
        const part = op === "realpart" ? "real" : "imag";
        return printable({ kind: "part", type: type ?? scalarOf(base.type), base, part });
      }
      type ??= op === "view_convert" || op === "bit_field_ref" ? wanted : undefined;
      if (op === "view_convert" && type) return printable({ kind: "view", type, base });
      if (op === "bit_field_ref" && type && terms.length === 3) {
        return printable({
          kind: "bits",
          type,
          base,
          bits: this.count(bits!, start),
          offset: this.count(offset!, start),
        });
      }
    }
    const result = this.operation(op, terms, start, wanted, type);
    if (word !== "__complex__") return result;
    return this.#composite(result.type, result.operands) ?? result;
  }

  /** A constant that counts bits or bytes. */
  count(term: WrittenOperand, token: number, signed: boolean = false): number {
    const constant = term.kind === "number" ? adapt(this.unit, term) : term;
    if (constant.kind !== "int")
      throw this.tokens.error("an integer constant is needed here", token);
    const { pointerBits } = this.unit.layout;
    const count = Number(signed ? BigInt.asIntN(pointerBits, constant.value) : constant.value);
    if (signed || (count >= 0 && Number.isSafeInteger(count))) return count;
    throw this.tokens.error("this size or position is out of range", token);
  }

  /** `_Literal (T) constant`. */
  #literal(start: number): WrittenOperand {
    const { tokens, unit } = this;
    const type = parenthesized(unit, () => readTypeName(unit));
    if (tokens.accept("{")) return this.#braces(type, start);
    if (type.kind === "float" && tokens.accept("__BITS")) {
      return printable({
        kind: "float",
        type,
        bits: BigInt.asUintN(type.size * 8, readBits(unit)),
      });
    }
    const isNumber = tokens.is("-") || startsNumber(unit);
    const term = isNumber
      ? readNumber(unit, type.kind === "float" ? type : undefined)
      : this.unary();
    if (term.kind === "string" && type.kind === "array") return printable({ ...term, type });
    const operand = this.decay(term);
    if (operand.kind === "address" && type.kind === "pointer")
      return printable({ ...operand, type });
    const constant = operand.kind === "number" ? operand.constant : operand;
    if (constant.kind === "int" && isIntegerLike(type)) {
      return int(
        type,
        operand.kind === "number" && type.bits > 128 ? operand.value! : constant.value,
      );
    }
    if (type.kind === "float" && (constant.kind === "int" || constant.kind === "float")) {
      return floatConstant(constant, type);
    }
    const zero = constant.kind === "int" && constant.value === 0n ? zeroOf(type) : undefined;
    if (zero) return zero;
    throw tokens.error(`this is no constant of type ${describeType(type)}`, start);
  }

  /** `{}` for an aggregate, or the elements of a vector or complex number. */
  #braces(type: Type, start: number): WrittenOperand {
    const { tokens } = this;
    if (!isRegisterType(type) && tokens.accept("}")) return printable({ kind: "zero", type });
    if (type.kind !== "vector" && type.kind !== "complex") {
      if (tokens.accept("}")) return printable({ kind: "zero", type });
      throw tokens.error(`only a vector can be built from parts, not ${describeType(type)}`, start);
    }
    const terms = tokens.list("}", () => this.unary());
    const built = this.operation(
      type.kind === "vector" ? "constructor" : "complex",
      terms,
      start,
      type,
      type,
    );
    return this.#composite(type, built.operands) ?? built;
  }

  #composite(type: Type, parts: readonly Operand[]): Value | undefined {
    if (type.kind !== "vector" && type.kind !== "complex") return undefined;
    const isElement = (part: Operand): part is IntConstant | FloatConstant =>
      part.kind === (type.element.kind === "integer" ? "int" : "float");
    if (!parts.every(isElement) || parts.length > (type.kind === "vector" ? type.length : 2))
      return undefined;
    return composite(type, (lane) => parts[lane] ?? zeroOf(type.element));
  }
}
