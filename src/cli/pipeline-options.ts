import type { Report } from "../../ir/diagnostic.ts";
import type { Level } from "../../passes/pipeline.ts";
import type { OptimizeOptions } from "../manager/options.ts";
import { loadPlugin } from "../plugins.ts";
import type { PipelineFlags } from "./flags.ts";

/** The library's options for a command line, with its plugins and rules loaded. */
export async function pipelineOptions(
  flags: PipelineFlags,
  defaultLevel: Level,
  report: Report,
): Promise<OptimizeOptions> {
  const plugins = [];
  for (const file of flags.plugin ?? []) plugins.push(...(await loadPlugin(file)));
  return {
    level: flags.level ?? defaultLevel,
    passes: flags.passes,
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
