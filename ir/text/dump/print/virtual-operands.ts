/** The `.MEM` phis, `VUSE`s and `VDEF`s of a `-vops` dump. */
import { aliasing } from "../../../analysis/alias/index.ts";
import { memorySsa, type MemoryState } from "../../../analysis/memory-ssa.ts";
import { inspect } from "../../../function/snapshot.ts";
import type { BlockId, FunctionDefinition, Program } from "../../../core/program.ts";
import type { StatementId } from "../../../core/statements.ts";
import { symbolsOf } from "../../../core/symbols.ts";
import type { DumpOptions } from "./index.ts";

/** Versions follow those of the function's own names. */
export function virtualOperands(definition: FunctionDefinition, program: Program): DumpOptions {
  const statements = new Map<StatementId, string[]>();
  const phis = new Map<BlockId, string[]>();
  inspect(definition, symbolsOf(program), (fn) => {
    const [memory, alias] = [memorySsa(fn), aliasing(fn)];
    const spell = ({ number, kind }: MemoryState): string =>
      `.MEM_${fn.versionLimit + number}${kind === "entry" ? "(D)" : ""}`;
    for (const block of fn.blocks) {
      const start = memory.atStart(block);
      if (!start) continue;
      if (start.kind === "phi" && start.block === block) {
        const incoming = block.predecessors.flatMap(({ from }) => {
          const state = memory.atEnd(from);
          return state ? [`${spell(state)}(${from.id})`] : [];
        });
        phis.set(block.id, [`# ${spell(start)} = PHI <${incoming.join(", ")}>`]);
      }
      for (const statement of block.statements) {
        const [seen, made] = [spell(memory.before(statement)!), memory.madeBy(statement)];
        if (made) statements.set(statement.id, [`# ${spell(made)} = VDEF <${seen}>`]);
        else if (statement.kind === "return" || alias.accesses(statement).reads.length > 0)
          statements.set(statement.id, [`# VUSE <${seen}>`]);
      }
    }
  });
  return {
    beforeStatement: ({ id }) => statements.get(id) ?? [],
    afterPhis: ({ id }) => phis.get(id) ?? [],
  };
}
