/** How a function uses each name, which is most of what tells an SSA name from a variable. */
import {
  partOperators,
  selectsPart,
  statementsOf,
  type FunctionSyntax,
  type Name,
  type StatementSyntax,
  type TermSyntax,
} from "./syntax.ts";

export interface Mention {
  /** The first mention. */
  readonly at: number;
  /** It stands where memory cannot: in a computation, a condition or a phi. */
  register: boolean;
  /** It stands where a value cannot: its address is taken, or a piece of it is selected. */
  memory: boolean;
  addressed: boolean;
  called: boolean;
  /** It is all that an assignment to another name reads, as a load would be. */
  copied: boolean;
  /** How many statements assign to it as a whole. */
  definitions: number;
}

type Role = "register" | "memory" | "either";

/** By text, with any `(D)`. Debug binds are left out, so that `-g` decides nothing. */
export function findMentions(syntax: FunctionSyntax): Map<string, Mention> {
  const finder = new Finder();
  for (const statement of statementsOf(syntax)) finder.statement(statement);
  return finder.mentions;
}

class Finder {
  readonly mentions = new Map<string, Mention>();

  statement(statement: StatementSyntax): void {
    switch (statement.kind) {
      case "assign": {
        const { lhs, rhs, volatile } = statement;
        const computes = rhs.kind === "operation" && !selectsPart(rhs);
        this.#define(lhs, computes ? "register" : "either");
        this.#term(rhs, "either");
        if (lhs.kind === "name" && rhs.kind === "name") this.#of(rhs).copied = true;
        const isConstant = rhs.kind === "number" || rhs.kind === "address";
        if (volatile && isConstant) this.#term(lhs, "memory");
        return;
      }
      case "clobber":
        return this.#define(statement.lhs, "either");
      case "call":
        if (statement.lhs) this.#define(statement.lhs, "either");
        if (statement.callee.kind === "name") this.#of(statement.callee).called = true;
        else this.#term(statement.callee, "register");
        return this.#terms(statement.operands, "either");
      case "phi":
        this.#define(statement.lhs, "register");
        return statement.operands.forEach(({ value }) => this.#term(value, "register"));
      case "cond":
        return this.#terms(statement.operands, "register");
      case "switch":
        return this.#term(statement.index, "register");
      case "goto":
        return this.#term(statement.target, "register");
      case "return":
        return this.#term(statement.value, "either");
      case "asm":
        for (const output of statement.outputs) this.#define(output, "either");
        return this.#terms(statement.operands, "either");
      case "opaque":
        if (statement.lhs) this.#define(statement.lhs, "either");
        for (const name of statement.mentions) this.#of(name).addressed = true;
        return;
      case "predict":
      case "debug":
        return;
    }
  }

  #of({ text, isDefault, at }: Name): Mention {
    let mention = isDefault ? undefined : this.mentions.get(text);
    if (!mention) {
      const flags = { register: false, memory: false, addressed: false, called: false };
      mention = { at, ...flags, copied: false, definitions: 0 };
      this.mentions.set(isDefault ? `${text}(D)` : text, mention);
    }
    return mention;
  }

  #define(target: TermSyntax, role: Role): void {
    if (target.kind === "name") this.#of(target).definitions++;
    this.#term(target, role);
  }

  #terms(terms: readonly (TermSyntax | undefined)[], role: Role): void {
    for (const term of terms) this.#term(term, role);
  }

  #term(term: TermSyntax | undefined, role: Role, addressed: boolean = false): void {
    switch (term?.kind) {
      case "name": {
        const mention = this.#of(term);
        if (role !== "either") mention[role] = true;
        mention.addressed ||= addressed;
        return;
      }
      case "address":
        return this.#term(term.place, "memory", true);
      case "dereference":
        return this.#term(term.pointer, "register");
      case "mem":
        return this.#terms([term.pointer, term.index, term.index2], "register");
      case "field":
        this.#term(term.offset, "register");
        return this.#term(term.base, "memory", addressed);
      case "index":
        this.#terms([term.index, term.stride], "register");
        return this.#term(term.base, "memory", addressed);
      case "list":
        return this.#terms(term.elements, "register");
      case "operation":
        if (!partOperators.has(term.op)) return this.#terms(term.operands, "register");
        return this.#term(term.operands[0], addressed ? "memory" : "either", addressed);
      case "number":
      case "string":
      case undefined:
        return;
    }
  }
}
