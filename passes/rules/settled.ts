/**
 * Remembers the statements that no rule applied to, with all that the rules looked at. Most
 * statements are tried by a dozen passes, and few have changed in between.
 */
import { builtins, calleeName, type Func, type SsaName, type Statement } from "../../ir/index.ts";
import type { PassOptions } from "../pass.ts";

/** What one failed simplification read of its function. */
export class Settled {
  readonly #statement: Statement;
  readonly #options: PassOptions;
  readonly #semantics: Func["semantics"];
  /** Pairs: a name, then the computation that defines it, or whether it has a single use. */
  #reads: (SsaName | Statement | boolean | undefined)[] | undefined;
  /** Whether a builtin is one depends on the rest of the program. */
  #isLocal = true;

  constructor(fn: Func, statement: Statement, options: PassOptions) {
    this.#statement = statement;
    this.#options = options;
    this.#semantics = fn.semantics;
  }

  static has(fn: Func, statement: Statement, options: PassOptions): boolean {
    const known = fn.slotOf(statement).memo as Settled | undefined;
    if (!known || known.#statement !== statement || known.#options !== options) return false;
    if (known.#semantics !== fn.semantics) return false;
    const reads = known.#reads;
    for (let i = 0; reads && i < reads.length; i += 2) {
      const name = reads[i] as SsaName;
      const then = reads[i + 1];
      const now = typeof then === "boolean" ? fn.useCount(name) <= 1 : visible(fn.definition(name));
      if (now !== then) return false;
    }
    return true;
  }

  noteDefinition(name: SsaName, definition: Statement | undefined): void {
    const seen = visible(definition);
    if (seen?.kind === "call") this.#isLocal = false;
    this.#note(name, seen);
  }

  noteSingleUse(name: SsaName, isSingle: boolean): void {
    this.#note(name, isSingle);
  }

  #note(name: SsaName, answer: Statement | boolean | undefined): void {
    if (this.#reads) this.#reads.push(name, answer);
    else this.#reads = [name, answer];
  }

  keep(fn: Func): void {
    if (this.#isLocal) fn.slotOf(this.#statement).memo = this;
  }
}

/** Rules cannot tell one load, phi or unknown call from another. */
function visible(definition: Statement | undefined): Statement | undefined {
  if (definition?.kind !== "call") return definition?.kind === "assign" ? definition : undefined;
  return builtins.named(calleeName(definition) ?? "")?.effects === "const" ? definition : undefined;
}
