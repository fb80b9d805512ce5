/** A function's body: declarations, blocks, labels and the statements that branch. */
import { printable } from "../../../core/printable.ts";
import type { Func } from "../../../function/func.ts";
import type { Location } from "../../../core/location.ts";
import { make } from "../../../core/make.ts";
import { isComparison } from "../../../core/operators.ts";
import type { CaseRange } from "../../../core/program.ts";
import { zeroOf } from "../../../semantics/constant-bits.ts";
import type { Draft } from "../../../core/statements.ts";
import { isIntegerLike, unqualified, type IntegerLike } from "../../../core/types.ts";
import {
  isPlace,
  type Expression,
  type Place,
  type SsaName,
  type Value,
} from "../../../core/values.ts";
import { quote, type Tokens } from "../../lexer.ts";
import { isCountQuality } from "../../counts.ts";
import { limits } from "../../source.ts";
import { CERTAIN } from "../conventions.ts";
import { describeType } from "./describe.ts";
import { Flow, type Target } from "./flow.ts";
import { LocalNames } from "./local-names.ts";
import { isKeyword, synonyms } from "../names.ts";
import { findAttribute, readAttributes } from "./attributes.ts";
import { readStaticAssert } from "./constants.ts";
import { declare } from "./declarations.ts";
import type { PendingBody } from "./function.ts";
import { adapt, readCount, readLocation } from "./literals.ts";
import { OperandReader } from "./operands.ts";
import {
  readArgument,
  readAsm,
  readAssignment,
  readDebugBind,
  readOpaque,
  readPredict,
} from "./statements.ts";
import {
  inScope,
  isProfileQuality,
  parenthesized,
  readDeclarator,
  readProfileCount,
  readSpecifiers,
  startsType,
} from "./types.ts";
import type { Unit } from "./unit.ts";

const PREDICTION = /^\/\/\s*predicted\s(un)?likely by (.*) predictor\.\s*$/;
const PROBABILITY = /^\/\/\s*(\w+)\((\d+)\)\s*$/;

export class BodyReader {
  readonly unit: Unit;
  readonly tokens: Tokens;
  readonly fn: Func;
  readonly names: LocalNames;
  readonly flow: Flow;
  readonly operands: OperandReader;
  /** Where the statement that is being read begins, and its location. */
  start = 0;
  location: Location | undefined;
  readonly #pending: PendingBody;
  #aside = 0;

  constructor(unit: Unit, fn: Func, pending: PendingBody) {
    const { start, end, gimple } = pending;
    this.unit = unit;
    this.tokens = unit.tokens;
    this.fn = fn;
    this.#pending = pending;
    this.names = new LocalNames(unit, fn, start, end, gimple.ssa ?? false);
    this.flow = new Flow(unit, fn, start, end, gimple.profiled ?? false);
    this.operands = new OperandReader(unit, {
      ssaName: (token) => this.names.find(token),
      mention: (local) => this.names.mention(local),
      temporary: (source) => this.compute(this.names.temporary(unqualified(source.type)), source),
    });
    const { asides } = unit.tokens;
    for (let high = asides.length; this.#aside < high;) {
      const middle = (this.#aside + high) >> 1;
      if (asides[middle]!.before > start) high = middle;
      else this.#aside = middle + 1;
    }
  }

  read(): void {
    const { declarator, start, end } = this.#pending;
    const parameters = declarator.parameters!.map((each) =>
      this.names.declare(each, each.location, "parameter")!,
    );
    this.fn.setHeader({ parameters });
    this.tokens.at = start;
    this.#compound();
    this.flow.finish(end - 1);
    this.names.checkAllDefined();
    this.flow.dropUnreachable();
  }

  add(draft: Draft): void {
    // Every draft is new, so it can take its location in place.
    (draft as { location?: Location | undefined }).location = this.location;
    this.flow.add(draft, this.start);
  }

  /** Adds `lhs = source`. */
  compute(lhs: SsaName, source: Place | Value | Expression): SsaName {
    if (source.kind === "expression") {
      this.add({ kind: "assign", op: source.op, lhs, operands: source.operands as Value[] });
    } else this.add(isPlace(source) ? make.load(lhs, source) : make.copy(lhs, source));
    return lhs;
  }

  #compound(): void {
    const { tokens } = this;
    tokens.enter();
    tokens.expect("{");
    for (;;) {
      this.#predictions();
      if (tokens.accept("}")) break;
      const stated = readLocation(tokens);
      this.start = tokens.at;
      this.location = stated ?? this.unit.locate(tokens.at);
      this.#item(stated);
    }
    tokens.leave();
  }

  /** GCC shows a branch hint as a comment. */
  #predictions(): void {
    const { tokens, unit } = this;
    for (
      let aside;
      (aside = tokens.asides[this.#aside]) && aside.before <= tokens.at;
      this.#aside++
    ) {
      const match = PREDICTION.exec(tokens.source.text.slice(aside.start, aside.end));
      if (!match || !this.flow.isOpen) continue;
      const location = unit.statesLocations ? undefined : tokens.source.locateInBytes(aside.start);
      const [, un, predictor = ""] = match;
      this.flow.add(
        { kind: "predict", lhs: undefined, operands: [], predictor, taken: !un, location },
        tokens.at,
      );
    }
  }

  #item(stated: Location | undefined): void {
    const { tokens, unit, flow } = this;
    const word = tokens.text;
    if (tokens.kind === "name" && tokens.peek() === ":" && !isKeyword(word)) {
      tokens.at += 2;
      const forced = findAttribute(readAttributes(unit), "used") !== undefined;
      return flow.label(word, this.start, forced);
    }
    switch (synonyms.get(word) ?? word) {
      case ";":
        return void tokens.next();
      case "{":
        return inScope(unit, () => this.#compound());
      case "__BB":
        return this.#blockHeader();
      case "if":
        return this.#condition();
      case "switch":
        return this.#switch();
      case "goto":
        return this.#goto();
      case "return":
        return this.#return();
      case "__ABNORMAL":
      case "__EH":
        return this.#extraEdges();
      case "__NO_SUCCESSOR":
        if (!flow.isOpen) throw tokens.error("there is no open block to end here");
        tokens.next();
        tokens.expect(";");
        return flow.close();
      case "__label__":
        tokens.next();
        return void tokens.list(";", () => tokens.take("name", "a label"));
      case "asm":
        return readAsm(this);
      case "#":
        return readDebugBind(this);
      case "__OPAQUE":
        return readOpaque(this);
      case "__PREDICT":
        return readPredict(this);
      case "_Static_assert":
        return void readStaticAssert(unit);
      case "for":
      case "while":
      case "do":
      case "break":
      case "continue":
        throw tokens.error(`GIMPLE has no '${word}'; use labels, 'if' and 'goto'`);
    }
    if (startsType(unit)) return this.#declaration(stated);
    if (
      tokens.kind === "name" &&
      tokens.peekKind() === "name" &&
      !isKeyword(word) &&
      !word.startsWith("__")
    ) {
      if (!unit.scope.find(word) && !/_\d+$/.test(word))
        throw tokens.error(`unknown type name ${quote(word)}${unit.suggest(word)}`);
    }
    readAssignment(this);
  }

  #declaration(stated: Location | undefined): void {
    const { tokens, unit } = this;
    const specifiers = readSpecifiers(unit);
    if (tokens.accept(";")) return;
    const { storage = "auto" } = specifiers;
    do {
      const declarator = readDeclarator(unit, specifiers);
      const { identifier, token, type } = declarator;
      if (
        (storage !== "auto" && storage !== "register") ||
        !identifier ||
        type.kind === "function"
      ) {
        declare(unit, specifiers, declarator, stated);
        continue;
      }
      this.names.declare(declarator, stated ?? unit.locate(token), storage);
      if (tokens.is("=")) {
        throw tokens.error(
          `a local has no initializer in GIMPLE; assign ${quote(identifier)} in a statement`,
        );
      }
    } while (tokens.accept(","));
    tokens.expect(";");
  }

  /** `__BB(3,loop_header(1),guessed_local(1000)):`. Loops are computed when needed. */
  #blockHeader(): void {
    const { tokens } = this;
    tokens.next();
    tokens.expect("(");
    this.flow.startBlock(tokens.at, readCount(tokens, "a block number", limits.number));
    while (tokens.accept(",")) {
      if (!tokens.is("loop_header") && !isProfileQuality(tokens.text)) {
        throw tokens.expected("'loop_header' or a count such as 'guessed_local'");
      }
      const count = readProfileCount(this.unit, tokens.next());
      if (count) this.flow.count(count);
    }
    tokens.expect(")");
    tokens.expect(":");
  }

  /** `__BB3` or a label. */
  target(): Target {
    const { tokens } = this;
    const token = tokens.at;
    const text = tokens.take("name", "a block such as '__BB3', or a label");
    return { to: /^__BB\d+$/.test(text) ? Number(text.slice(4)) : text, token };
  }

  /** `(guessed(67108864))`, out of 2^27. */
  #probability(): number | undefined {
    const { tokens, unit } = this;
    if (!tokens.is("(")) return undefined;
    return parenthesized(unit, () => {
      if (!isProfileQuality(tokens.text))
        throw tokens.expected("a probability such as 'guessed(67108864)'");
      const quality = tokens.next();
      const known = isCountQuality(quality);
      if (known) this.flow.branchQuality(quality);
      const count = parenthesized(unit, () =>
        readCount(tokens, "a probability", known ? CERTAIN : Infinity),
      );
      return known ? count / CERTAIN : undefined;
    });
  }

  /** `// guessed(67108864)` after a case, where GCC has no syntax for a probability. */
  #probabilityInComment(): number | undefined {
    const { tokens } = this;
    while ((tokens.asides[this.#aside]?.before ?? Infinity) < tokens.at) this.#aside++;
    const aside = tokens.asides[this.#aside];
    if (aside?.before !== tokens.at) return undefined;
    const [, quality = "", count] =
      PROBABILITY.exec(tokens.source.text.slice(aside.start, aside.end)) ?? [];
    if (!isCountQuality(quality) || Number(count) > CERTAIN) return undefined;
    this.flow.branchQuality(quality);
    return Number(count) / CERTAIN;
  }

  #goto(): void {
    const { tokens, flow } = this;
    tokens.next();
    if (tokens.accept("*")) {
      this.add({ kind: "goto", lhs: undefined, operands: [this.operands.readValue()] });
      flow.close();
    } else flow.goTo(this.target(), this.#probability());
    tokens.expect(";");
  }

  #extraEdges(): void {
    const { tokens, flow } = this;
    const kind = tokens.next() === "__EH" ? "eh" : "abnormal";
    if (kind === "abnormal") flow.listsAbnormalEdges();
    tokens.expect("(");
    tokens.list(")", () => flow.jump(this.target(), { kind, probability: this.#probability() }));
    tokens.expect(";");
  }

  #condition(): void {
    const { tokens, operands, flow } = this;
    tokens.next();
    const token = tokens.at + 1;
    const test = parenthesized(this.unit, () => operands.expression());
    if (test.kind === "expression" && isComparison(test.op)) {
      const [left, right] = test.operands as Value[];
      this.add(make.cond(test.op, left!, right!));
    } else {
      const value = operands.value(test, token);
      const zero = zeroOf(value.type);
      if (!zero)
        throw tokens.error(`${describeType(value.type)} cannot be tested; compare it`, token);
      this.add(make.cond("ne", value, zero));
    }
    const arm = (kind: "true" | "false"): void => {
      const braced = tokens.accept("{");
      if (!tokens.accept("goto"))
        throw tokens.expected("'goto', the only statement that 'if' can hold,");
      flow.jump(this.target(), { kind, probability: this.#probability() });
      tokens.expect(";");
      if (braced) tokens.expect("}");
    };
    arm("true");
    if (tokens.accept("else")) arm("false");
    else flow.jump({ token: this.start }, { kind: "false" });
    flow.close();
  }

  #switch(): void {
    const { tokens, flow, operands } = this;
    tokens.next();
    const token = tokens.at + 1;
    const index = operands.value(
      parenthesized(this.unit, () => operands.expression()),
      token,
    );
    const { type } = index;
    if (!isIntegerLike(type))
      throw tokens.error(`a switch needs an integer, not ${describeType(type)}`, token);
    this.add(make.switch(index));
    const ranges: (CaseRange & { token: number })[] = [];
    let defaultToken: number | undefined;
    tokens.expect("{");
    while (!tokens.accept("}")) {
      const cases: CaseRange[] = [];
      const earlierDefault = defaultToken;
      do {
        const at = tokens.at;
        if (tokens.accept("default")) {
          if (defaultToken) throw this.unit.twice("this switch has two defaults", at, defaultToken);
          defaultToken = at;
        } else {
          if (!tokens.accept("case")) throw tokens.expected("'case', 'default' or '}'");
          cases.push(this.#caseRange(type));
          ranges.push({ ...cases.at(-1)!, token: at });
        }
        tokens.expect(":");
      } while (tokens.is("case") || tokens.is("default"));
      tokens.accept("goto");
      const [target, stated] = [this.target(), this.#probability()];
      tokens.expect(";");
      const probability = stated ?? this.#probabilityInComment();
      if (defaultToken !== earlierDefault) flow.jump(target, { kind: "default", probability });
      else
        cases.forEach((range, i) =>
          flow.jump(target, {
            kind: "case",
            cases: [range],
            probability: i ? undefined : probability,
          }),
        );
    }
    if (!defaultToken) flow.jump({ token: this.start }, { kind: "default" });
    ranges.sort((a, b) => (a.low < b.low ? -1 : a.low > b.low ? 1 : 0));
    for (let i = 1; i < ranges.length; i++) {
      const [a, b] = [ranges[i - 1]!, ranges[i]!];
      if (a.high < b.low) continue;
      throw this.unit.twice(
        `the value ${b.low} has two cases`,
        Math.max(a.token, b.token),
        Math.min(a.token, b.token),
      );
    }
    flow.close();
  }

  #caseRange(type: IntegerLike): CaseRange {
    const { tokens, unit } = this;
    const start = tokens.at;
    const bound = (): bigint => {
      const token = tokens.at;
      const term = this.operands.unary();
      const value =
        term.kind === "number" ? term.value : term.kind === "int" ? term.value : undefined;
      if (value === undefined) throw tokens.error("a case needs an integer constant", token);
      const constant = adapt(
        unit,
        {
          kind: "number",
          type,
          constant: printable({ kind: "int", type, value }),
          value,
          negative: false,
          token,
        },
        type,
      );
      return constant.kind === "int" ? constant.value : value;
    };
    const low = bound();
    const high = tokens.accept("...") ? bound() : low;
    if (low > high) throw tokens.error("this range is empty; put the lower end first", start);
    return { low, high };
  }

  #return(): void {
    const { tokens } = this;
    tokens.next();
    const value = tokens.is(";") ? undefined : readArgument(this, this.fn.header.type.result, true);
    this.add(make.return(value));
    tokens.expect(";");
    this.flow.close();
  }
}
