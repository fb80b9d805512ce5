/** Makes a program smaller for as long as it stays interesting. */
import { forEachOperand, walkOperand } from "../../../ir/core/operands.ts";
import { countStatements, type Program } from "../../../ir/core/program.ts";
import { symbolsUsedBy } from "../../../ir/core/references.ts";
import { isTerminator, type Statement } from "../../../ir/core/statements.ts";
import { symbolsOf } from "../../../ir/core/symbols.ts";
import type { Operand } from "../../../ir/core/values.ts";
import {
  editFunction,
  emptied,
  pruned,
  removeStatements,
  setParameters,
  standIns,
  takeBranches,
  withoutBodies,
} from "./edits.ts";

/** Offers ever smaller runs of `items` for removal. `attempt` says whether one could go. */
export function byHalves<T>(items: readonly T[], attempt: (run: readonly T[]) => boolean): void {
  const runs = items.length > 0 ? [items] : [];
  for (const run of runs) {
    if (attempt(run) || run.length === 1) continue;
    // Later code goes first, since earlier code feeds it.
    runs.push(run.slice(run.length >> 1), run.slice(0, run.length >> 1));
  }
}

export function shrink(start: Program, isInteresting: (program: Program) => boolean): Program {
  let program = start;
  const adopt = (candidate: Program | undefined): boolean => {
    if (!candidate || weight(candidate) >= weight(program) || !isInteresting(candidate))
      return false;
    program = candidate;
    return true;
  };
  const names = (): string[] => program.functions.map((each) => each.name);
  const roots = (of: Program): string[] =>
    symbolsOf(of).definition("main") ? ["main"] : of.functions.map((each) => each.name);
  const tidy = (of: Program): Program => pruned(of, roots(of));
  const statementsOf = (name: string, wanted: (statement: Statement) => boolean): Statement[] =>
    (symbolsOf(program).definition(name)?.blocks ?? [])
      .flatMap((block) => [...block.phis, ...block.statements])
      .filter(wanted);

  for (let before: Program | undefined; before !== program;) {
    before = program;
    adopt(tidy(program));
    byHalves(names(), (run) => adopt(tidy(withoutBodies(program, new Set(run)))));
    byHalves(names(), (run) => {
      const functions = program.functions.map((each) =>
        run.includes(each.name) ? emptied(program, each) : each,
      );
      return adopt(tidy({ ...program, functions }));
    });
    for (const name of names()) {
      const edit = (change: Parameters<typeof editFunction>[2]): boolean => {
        const candidate = editFunction(program, name, change);
        return !candidate || adopt(tidy(candidate));
      };
      for (const which of [0, -1] as const) {
        const branches = statementsOf(name, ({ kind }) => kind === "cond" || kind === "switch");
        byHalves(branches, (run) => edit((fn) => takeBranches(fn, run, which)));
      }
      const isFree =
        name !== "main" && program.functions.every((each) => !symbolsUsedBy(each).has(name));
      const { zero, one, operand, parameter } = standIns;
      for (const standIn of isFree ? [zero, operand, parameter, one] : [zero, operand, one]) {
        byHalves(
          statementsOf(name, (each) => !isTerminator(each)),
          (run) => {
            const candidate = editFunction(program, name, (fn) =>
              removeStatements(fn, run, standIn),
            );
            return adopt(candidate && tidy(candidate));
          },
        );
      }
      if (!isFree) continue;
      edit((fn) => {
        const used = new Set<Operand | undefined>();
        for (const statement of fn.statements()) {
          forEachOperand(statement, (outer) =>
            walkOperand(outer, (each) => used.add(each.kind === "ssa" ? each.variable : each)),
          );
        }
        setParameters(
          fn,
          fn.parameters.filter((each) => used.has(each)),
        );
      });
    }
    const initialized = program.variables
      .filter((each) => each.initializer)
      .map((each) => each.name);
    byHalves(initialized, (run) => {
      const variables = program.variables.map((each) =>
        run.includes(each.name) ? { ...each, initializer: undefined } : each,
      );
      return adopt(tidy({ ...program, variables }));
    });
  }
  return program;
}

/** Every edit that is kept lowers this, so the shrinking ends. */
function weight({ functions, declarations, variables }: Program): number {
  const code = functions.reduce(
    (sum, each) => sum + 4 + each.parameters.length + 3 * countStatements(each, () => true),
    0,
  );
  return (
    code +
    declarations.length +
    variables.length +
    variables.filter((each) => each.initializer).length
  );
}
