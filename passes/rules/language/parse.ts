/** Reads a file in the syntax of GCC's `match.pd`. */
import { didYouMean, quote, Source, type Report, type Tokens } from "../../../ir/index.ts";
import type { Bindings, Body, OperationCode, MatchCase, Rule, WrittenPattern } from "../rule.ts";
import { ABSENT } from "./codes.ts";
import { tokenizeRules, Unsupported } from "./lexer.ts";
import { FormParser } from "./parse-forms.ts";
import { countVariants, MOST_VARIANTS } from "./variants.ts";

/** The options of `parseRules`. */
export interface ParseRulesOptions {
  /** The name that messages and `FILE:LINE` give the text. */
  readonly file?: string;
  /** Gets a warning for each rule that is skipped. */
  readonly report?: Report;
}

/** The rules of a file, in order. A fault in its syntax is an `InputError`. */
export function parseRules(text: string, options: ParseRulesOptions = {}): Rule[] {
  predefined ??= new FileParser(PREDEFINED, { file: "<predefined>" }, new Map()).parse().matches;
  return new FileParser(text, options, predefined).parse().rules;
}

const PREDEFINED = `
(match (nop_convert @0) (convert @0) (if (tree_nop_conversion_p (type, TREE_TYPE (@0)))))
(match (nop_convert @0) (view_convert @0)
 (if (VECTOR_TYPE_P (type) && tree_nop_conversion_p (type, TREE_TYPE (@0)))))
(match negate_expr_p INTEGER_CST@0
 (if (TYPE_UNSIGNED (type) || may_negate_without_overflow_p (@0))))
(match negate_expr_p (negate @0))
(match negate_expr_p REAL_CST@0 (if (REAL_VALUE_NEGATIVE (@0))))
(match (logical_inverted_value @0) (bit_not truth_valued_p@0))
(match (logical_inverted_value @0) (eq @0 integer_zerop))`;

let predefined: ReadonlyMap<string, readonly MatchCase[]> | undefined;

const KEYWORDS = "simplify match for if with define_operator_list define_predicates".split(" ");

/** What the forms around a rule add to it. */
interface Surroundings {
  readonly instances: readonly Bindings[];
  readonly wrap: (body: Body) => Body;
  /** The captures that their conditions mention, with the tokens. */
  readonly captures: readonly (readonly [string, number])[];
}

class FileParser {
  readonly #tokens: Tokens;
  readonly #forms: FormParser;
  readonly #report: Report;
  readonly #rules: Rule[] = [];
  readonly #ownMatches = new Set<string>();

  constructor(
    text: string,
    { file, report = () => {} }: ParseRulesOptions,
    matches: ReadonlyMap<string, readonly MatchCase[]>,
  ) {
    this.#report = report;
    this.#tokens = tokenizeRules(new Source(text, file), report);
    this.#forms = new FormParser(this.#tokens, matches);
  }

  parse(): { rules: Rule[]; matches: ReadonlyMap<string, readonly MatchCase[]> } {
    const outermost: Surroundings = { instances: [new Map()], wrap: (body) => body, captures: [] };
    while (this.#tokens.kind !== "end") this.#form(outermost);
    return { rules: this.#rules, matches: this.#forms.matches };
  }

  #form(around: Surroundings): void {
    const tokens = this.#tokens;
    const forms = this.#forms;
    const [first, depth, { scope }, { iterators }] = [tokens.at, tokens.depth, forms.c, forms];
    if (tokens.is(")")) throw tokens.error("this ')' closes nothing");
    tokens.expect("(");
    tokens.enter();
    try {
      this.#keyword(around);
      if (tokens.kind === "end") throw tokens.error("this '(' has no matching ')'", first);
      if (!tokens.accept(")")) {
        const opened = tokens.note("to close the form that starts here", first);
        throw tokens.error(`expected ')' before ${quote(tokens.text)}`, tokens.at, [opened]);
      }
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      tokens.at = first;
      tokens.skipBrackets();
      this.#report(error.diagnostic);
    }
    tokens.leave(tokens.depth - depth);
    forms.c.scope = scope;
    forms.iterators = iterators;
  }

  #keyword(around: Surroundings): void {
    const tokens = this.#tokens;
    const keyword = tokens.take("name", "'simplify'");
    switch (keyword) {
      case "simplify":
        return this.#simplify(around);
      case "match":
        return this.#match(around);
      case "for":
        return this.#children(this.#for(around));
      case "if":
      case "with":
        return this.#children(this.#outerCode(keyword, around));
      case "define_operator_list":
        this.#forms.lists.set(tokens.take("name", "the list's name"), this.#codes());
        return;
      case "define_predicates":
        // Each is looked up where it is used.
        while (tokens.kind === "name") tokens.next();
        return;
      default: {
        const advice = didYouMean(keyword, KEYWORDS) || "; a rule starts with '(simplify'";
        throw tokens.error(`${quote(keyword)} starts no form${advice}`, tokens.at - 1);
      }
    }
  }

  #children(around: Surroundings): void {
    while (this.#tokens.is("(")) this.#form(around);
  }

  #outerCode(keyword: "if" | "with", around: Surroundings): Surroundings {
    const { c } = this.#forms;
    const captures = [...around.captures];
    c.onCapture = (name, token) => void captures.push([name, token]);
    let inner: Surroundings["wrap"];
    if (keyword === "if") {
      const condition = c.parenthesized();
      inner = (whenTrue) => ({ kind: "if", condition, whenTrue, whenFalse: undefined });
    } else {
      const statements = c.block();
      inner = (body) => ({ kind: "with", statements, body });
    }
    return { ...around, captures, wrap: (body) => around.wrap(inner(body)) };
  }

  #codes(): OperationCode[] {
    const tokens = this.#tokens;
    const codes: OperationCode[] = [];
    while (tokens.kind === "name") {
      const named = this.#forms.codesNamed(tokens.text);
      if (!named) {
        const message = `the operator ${quote(tokens.text)} is not supported, and is left out`;
        this.#report({ ...tokens.note(message, tokens.at), severity: "warning" });
      }
      for (const code of named ?? [ABSENT]) codes.push(code);
      if (codes.length > MOST_VARIANTS) throw this.#tooMany(tokens.at);
      tokens.next();
    }
    if (codes.length === 0) throw tokens.expected("an operator");
    return codes;
  }

  #for(around: Surroundings): Surroundings {
    const tokens = this.#tokens;
    const forms = this.#forms;
    const first = tokens.at;
    const lists = new Map<string, readonly OperationCode[]>();
    do {
      const name = tokens.take("name", "a name for the operator");
      tokens.expect("(");
      lists.set(name, this.#codes());
      tokens.expect(")");
      forms.c.declare(name, { name, type: "other" });
    } while (tokens.kind === "name");
    forms.iterators = new Map([...forms.iterators, ...lists]);
    return { ...around, instances: this.#iterate(around.instances, lists, first) };
  }

  /** Goes through lists side by side, starting a short one again, within each outer turn. */
  #iterate(
    outer: readonly Bindings[],
    lists: ReadonlyMap<string, readonly OperationCode[]>,
    token: number,
  ): readonly Bindings[] {
    if (lists.size === 0) return outer;
    const turns = [...lists.values()].reduce((most, codes) => Math.max(most, codes.length), 0);
    if (turns * outer.length > MOST_VARIANTS) throw this.#tooMany(token);
    for (const [name, { length }] of lists) {
      if (turns % length === 0) continue;
      const message = `${quote(name)} has ${length} operators, which does not divide the ${turns} of the longest list`;
      throw this.#tokens.error(message, token);
    }
    return outer.flatMap((bindings) =>
      Array.from({ length: turns }, (_, turn) => {
        const inner = new Map(bindings);
        for (const [name, codes] of lists) inner.set(name, codes[turn % codes.length]!);
        return inner;
      }),
    );
  }

  #tooMany(token: number): Error {
    const message = `this expands to more than the limit of ${MOST_VARIANTS} patterns; split it up`;
    return this.#tokens.error(message, token);
  }

  #patternAndBody(around: Surroundings, inMatch: boolean): Omit<MatchCase, "parameters"> {
    const forms = this.#forms;
    const first = this.#tokens.at;
    forms.captures.clear();
    forms.usedLists.clear();
    forms.c.onCapture = (name, token) => forms.checkCapture(name, token);
    const pattern: WrittenPattern = forms.pattern();
    for (const [name, token] of around.captures) forms.checkCapture(name, token);
    const body = around.wrap(forms.body(inMatch));
    const instances = this.#iterate(around.instances, forms.usedLists, first);
    if (countVariants(pattern) * instances.length > MOST_VARIANTS) throw this.#tooMany(first);
    return { source: this.#tokens.source, pattern, body, instances };
  }

  #simplify(around: Surroundings): void {
    const tokens = this.#tokens;
    const { source } = tokens;
    const start = tokens.starts[tokens.at - 1]!;
    const name = tokens.kind === "name" && tokens.peek() === "(" ? tokens.next() : undefined;
    if (!tokens.is("(")) throw tokens.expected("a pattern, such as '(plus @0 integer_zerop)',");
    const id = `${source.file}:${source.locate(start).line}`;
    this.#rules.push({ id, name, start, ...this.#patternAndBody(around, false) });
  }

  #match(around: Surroundings): void {
    const tokens = this.#tokens;
    const { matches } = this.#forms;
    const bracketed = tokens.accept("(");
    const head = tokens.at;
    const name = tokens.take("name", "the predicate's name");
    const parameters: string[] = [];
    while (bracketed && tokens.text[0] === "@") parameters.push(tokens.next().slice(1));
    if (bracketed) tokens.expect(")");
    // A file's own definition takes the place of a predefined one.
    const earlier = this.#ownMatches.has(name) ? matches.get(name)! : [];
    this.#ownMatches.add(name);
    matches.set(name, earlier);
    if (earlier[0] && earlier[0].parameters.length !== parameters.length)
      throw tokens.error(
        `${quote(name)} had ${earlier[0].parameters.length} operands before`,
        head,
      );
    const parsed = this.#patternAndBody(around, true);
    parameters.forEach((parameter, i) => this.#forms.checkCapture(parameter, head + 1 + i));
    matches.set(name, [...earlier, { ...parsed, parameters }]);
  }
}
