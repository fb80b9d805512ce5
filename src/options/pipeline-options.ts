import { UsageError, type Report } from "../../ir/support/diagnostic.ts";
import { decodeSource } from "../../ir/text/source.ts";
import { unoptimizedWarnings, type Level } from "../../passes/pipeline.ts";
import { parseRules } from "../../passes/rules/index.ts";
import { rulesNamed } from "../../passes/rules/rule-set.ts";
import { noSuchRule } from "../diagnostics/why.ts";
import { readInput } from "../io/files.ts";
import type { OptimizeOptions } from "../manager/options.ts";
import { editsOfFlags } from "../manager/pipeline-edits.ts";
import { loadPlugin } from "../io/plugins.ts";
import type { PipelineFlags } from "./flags.ts";

/** The library's options for a command line, with its plugins and rules loaded. */
export async function pipelineOptions(
  flags: PipelineFlags,
  defaultLevel: Level,
  report: Report,
): Promise<OptimizeOptions> {
  const plugins = [];
  for (const file of flags.plugin ?? []) plugins.push(...(await loadPlugin(file)));
  const rules = (flags.rules ?? []).flatMap((file) =>
    parseRules(decodeSource(readInput(file)), { file, report }),
  );
  if (flags.why !== undefined && rulesNamed(flags.why, rules).length === 0)
    throw new UsageError(noSuchRule(flags.why, rules));
  if (flags.why === undefined && flags.whyLimit !== undefined)
    throw new UsageError("--why-limit needs --why=RULE");
  const level = flags.level ?? defaultLevel;
  const warnsOnly = level === "O0" && flags.warnings.some((flag) => !/^-(w|Wno-)/.test(flag));
  return {
    rules: rules.length > 0 ? rules : undefined,
    why: flags.why,
    whyLimit: flags.whyLimit,
    level,
    passes: flags.passes ?? (warnsOnly ? unoptimizedWarnings : undefined),
    ...editsOfFlags(flags),
    warnings: flags.warnings,
    plugins,
    startwith: flags.startwith,
    stopAfter: flags.stopAfter,
    disable: flags.disable,
    parameters: flags.param,
    flags: flags.switches,
    target: flags.target,
    dumps: flags.dumps,
    report,
  };
}
