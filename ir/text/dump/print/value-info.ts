/** The `# PT` and `# RANGE` lines of an `-alias` dump. */
import { aliasing, Region, type PointerTargets } from "../../../analysis/alias/index.ts";
import { ranges, type Range } from "../../../analysis/ranges/index.ts";
import { inspect } from "../../../function/snapshot.ts";
import type { FunctionDefinition, Program } from "../../../core/program.ts";
import type { StatementId } from "../../../core/statements.ts";
import { symbolsOf } from "../../../core/symbols.ts";

/** What is known of the value that each statement defines, where anything is. */
export function valueInfo(
  definition: FunctionDefinition,
  program: Program,
): Map<StatementId, string> {
  const lines = new Map<StatementId, string>();
  inspect(definition, symbolsOf(program), (fn) => {
    const [alias, known] = [aliasing(fn), ranges(fn)];
    for (const block of fn.blocks) {
      for (const { id, lhs } of [...block.phis, ...block.statements]) {
        if (lhs?.kind !== "ssa") continue;
        const range = known.of(lhs);
        if (lhs.type.kind === "pointer")
          lines.set(id, formatTargets(alias.pointsTo(lhs), !range?.isNonzero));
        else if (range && !range.isVarying && !range.isEmpty) lines.set(id, formatRange(range));
      }
    }
  });
  return lines;
}

function formatTargets({ objects, open }: PointerTargets, mayBeNull: boolean): string {
  if (open & Region.all) return "# PT = anything";
  const words = (["nonlocal", "escaped"] as const).filter((region) => open & Region[region]);
  const names = new Set(objects.map(({ local, kind }) => local?.name ?? kind.toUpperCase()));
  const listed = names.size > 0 ? `{ ${[...names].sort().join(" ")} }` : "";
  return `# PT = ${[...words, ...(mayBeNull ? ["null"] : []), listed].join(" ")}`;
}

/** GCC 12 keeps one interval with a name, or the one that it lies outside. */
function formatRange(range: Range): string {
  const { bounds, width, min, max, knownBits } = range;
  const isGap = bounds.length === 4 && min === width.min && max === width.max;
  const interval = isGap ? `~[${bounds[1]! + 1n}, ${bounds[2]! - 1n}]` : `[${min}, ${max}]`;
  const nonzero = knownBits.ones | knownBits.unknown;
  return `# RANGE ${interval}${nonzero === width.mask ? "" : ` NONZERO ${nonzero}`}`;
}
