/** `# DEBUG x => value`. A value that the IR cannot hold, or that is in doubt, becomes `NULL`. */
import { printable } from "../../../core/printable.ts";
import { dominators, isAvailable } from "../../../analysis/dominators.ts";
import type { Func } from "../../../function/func.ts";
import { forEachUse } from "../../../core/operands.ts";
import type { DebugBind, Draft } from "../../../core/statements.ts";
import { sameType } from "../../../core/types.ts";
import { local, type Expression, type Local, type Value } from "../../../core/values.ts";
import { typeFault } from "../../../verify/statement-types.ts";
import { formatType } from "../print/format-type.ts";
import { standIn } from "./inference.ts";
import { BadOperand, type Operands } from "./operands.ts";
import { lowerOperation } from "./statements.ts";
import type { TermSyntax } from "./syntax.ts";
import type { Variables } from "./variables.ts";

export class DebugBinds {
  readonly #operands: Operands;
  readonly #variables: Variables;
  /** A dump does not declare the variables that are optimized away. */
  readonly #undeclared = new Map<string, Local>();

  constructor(operands: Operands, variables: Variables) {
    this.#operands = operands;
    this.#variables = variables;
  }

  lower(text: string, term: TermSyntax | undefined): Draft<DebugBind> {
    const { scope } = this.#operands;
    const declared = scope.registersNamed(text).map((each) => this.#variables.local(each));
    const value = term && this.#value(term, declared.length === 1 ? declared[0] : undefined);
    const name = scope.plain(text);
    let variable = declared.find(({ type }) => !value || sameType(type, value.type));
    if (!variable) {
      const type = value?.type ?? standIn(`${scope.name}::${name}`);
      const key = `${formatType(type)} ${name}`;
      if (!this.#undeclared.has(key)) this.#undeclared.set(key, local(name, type));
      variable = this.#undeclared.get(key)!;
    }
    return { kind: "debug", lhs: undefined, variable, operands: value ? [value] : [] };
  }

  #value(term: TermSyntax, variable: Local | undefined): Value | Expression | undefined {
    const operands = this.#operands;
    const isSimple = (each: TermSyntax): boolean =>
      each.kind === "number" || !!operands.ssaBinding(each);
    const type = variable?.type ?? (term.kind === "operation" ? operands.typeOf(term) : undefined);
    try {
      if (term.kind === "address" && term.place.kind === "name") return operands.value(term, type);
      if (term.kind !== "operation") {
        const fallback = standIn(`${operands.scope.name}::constant`);
        return isSimple(term) ? operands.value(term, type ?? fallback) : undefined;
      }
      if (!type || !term.operands.every(isSimple)) return undefined;
      return printable({ kind: "expression", type, ...lowerOperation(operands, type, term) });
    } catch (error) {
      if (error instanceof BadOperand) return undefined;
      throw error;
    }
  }
}

/** Binds decide nothing about a function, so one that does not fit it gives way. */
export function resetFaultyBinds(fn: Func): void {
  if (!fn.hasDebugBinds) return;
  const tree = dominators(fn);
  for (const bind of fn.blocks.flatMap((block) => block.statementsWithDebug)) {
    if (bind.kind !== "debug") continue;
    let isSound = typeFault(fn, bind) === undefined;
    forEachUse(bind, (name) => {
      isSound &&= name.isDefault || (!!fn.definition(name) && isAvailable(fn, name, bind, tree));
    });
    if (!isSound) fn.replace(bind, { ...bind, operands: [] });
  }
}
