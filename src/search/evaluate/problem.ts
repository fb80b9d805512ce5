/** What a thread or a worker needs to score orderings, as plain data. It holds no code. */
import { printable } from "../../../ir/core/printable.ts";
import { createHash } from "node:crypto";
import type { FunctionDefinition, Program } from "../../../ir/core/program.ts";
import { parseGimple } from "../../../ir/text/gimple/read/index.ts";
import { printGimple } from "../../../ir/text/gimple/print/index.ts";
import type { Local, SsaName } from "../../../ir/core/values.ts";
import type { OptimizeOptions } from "../../manager/options.ts";
import type { ScorerSettings } from "./scorer.ts";

/** Of results, checkpoints and jobs. */
export const FORMAT_VERSION = 1;

export interface Problem extends ScorerSettings {
  readonly programs: readonly PackedProgram[];
  /** "custom" is the objective among the extensions. */
  readonly objective: "size" | "steps" | "custom";
  readonly options: Pick<OptimizeOptions, "parameters" | "flags" | "target" | "disable">;
}

/** The text, and what it leaves out that decides the numbers of new names and blocks. */
export interface PackedProgram {
  readonly name: string;
  readonly text: string;
  readonly functions: readonly PackedFunction[];
}

interface PackedFunction {
  readonly name: string;
  readonly version: number;
  readonly block: number;
  /** Each default name's version, and for a parameter its position. */
  readonly defaults: readonly (readonly [version: number, parameter: number])[];
}

export function sha256(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}

export function pack(name: string, program: Program): PackedProgram {
  const functions = program.functions.map(({ name, limits, defaultNames, parameters }) => ({
    name,
    version: limits.version,
    block: limits.block,
    defaults: defaultNames.map(
      ({ version, variable }) => [version, parameters.indexOf(variable as Local)] as const,
    ),
  }));
  return { name, text: printGimple(program, { locations: true }), functions };
}

export function unpack({ name, text, functions }: PackedProgram): Program {
  const program = parseGimple(text, { file: name });
  const read = new Map(program.functions.map((each) => [each.name, each]));
  return { ...program, functions: functions.map((each) => restore(read.get(each.name)!, each)) };
}

function restore(definition: FunctionDefinition, packed: PackedFunction): FunctionDefinition {
  const byVersion = new Map(definition.defaultNames.map((each) => [each.version, each]));
  const defaultNames = packed.defaults.flatMap(([version, position]): SsaName | [] => {
    const [read, variable] = [byVersion.get(version), definition.parameters[position]];
    if (!variable) return read ?? [];
    if (read?.variable === variable) return read;
    return printable({
      kind: "ssa",
      type: variable.type,
      version,
      variable,
      hint: undefined,
      isDefault: true,
    });
  });
  const limits = { ...definition.limits, version: packed.version, block: packed.block };
  return Object.freeze({ ...definition, defaultNames, limits });
}
