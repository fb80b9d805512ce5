/** A function's labels: which block each one marks, and which of them the IR keeps. */
import type { Label } from "../../../core/program.ts";
import { group, type Scope } from "./scope.ts";
import { statementsOf, type BlockSyntax } from "./syntax.ts";

/** `L3` for `<L3>`. */
export function labelName(scope: Scope, text: string): string {
  const { gimple, uid } = scope.syntax.dialect;
  return (gimple && uid ? text.replace(/(?<=.)L_\d+$/, "") : scope.plain(text)).replace(
    /^<(.*)>$/,
    "$1",
  );
}

export class Labels {
  readonly #scope: Scope;
  readonly #blocks: Map<string, { readonly block: BlockSyntax }[]>;
  /** Those whose address is taken. */
  readonly addressed = new Set<string>();
  readonly #forced = new Set<string>();
  readonly #used = new Set<string>();

  constructor(scope: Scope) {
    const { blocks, addressedByStatics } = scope.syntax;
    this.#scope = scope;
    const marks = blocks.flatMap((block) => block.labels.map((label) => ({ label, block })));
    this.#blocks = group(marks, ({ label }) => label);
    for (const text of addressedByStatics) if (this.#blocks.has(text)) this.addressed.add(text);
    for (const binding of scope.bindings.values()) {
      if (binding.kind === "label") this.addressed.add(binding.name);
    }
    for (const statement of statementsOf(scope.syntax)) {
      if (statement.kind === "asm") for (const label of statement.labels) this.#forced.add(label);
    }
  }

  blockOf(label: string, at: number): BlockSyntax {
    const [first, second] = this.#blocks.get(label) ?? [];
    const { source } = this.#scope;
    if (!first) throw source.error(at, `there is no label '${label}'`);
    if (!second) return first.block;
    const mend = { message: "make the dump with '-uid', which tells them apart" };
    throw source.error(at, `several labels are called '${label}'`, [mend]);
  }

  /** The labels that GCC made up for a switch are left out, and so is a name's second use. */
  kept(block: BlockSyntax, isAbnormalTarget: boolean): Label[] {
    const artificial = this.#scope.syntax.dialect.gimple ? /^L\d+$|^D\.\d+$/ : /^</;
    return [...new Set(block.labels)].flatMap((text) => {
      const forced = this.addressed.has(text) || this.#forced.has(text);
      const name = labelName(this.#scope, text);
      if ((!forced && !isAbnormalTarget && artificial.test(text)) || this.#used.has(name))
        return [];
      this.#used.add(name);
      return [{ name, forced }];
    });
  }
}
