/** The user's code. Each thread and worker loads it from its own files. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { InputError } from "../../../ir/support/diagnostic.ts";
import { packageFile } from "../../io/package-root.ts";
import type { Program } from "../../../ir/core/program.ts";
import { decodeSource } from "../../../ir/text/source.ts";
import { builtinPasses } from "../../../passes/pipeline.ts";
import type { Pass } from "../../../passes/pass.ts";
import { parseRules, type Rule } from "../../../passes/rules/index.ts";
import { readInput } from "../../io/files.ts";
import { loadModule, loadPlugin, pluginFile } from "../../io/plugins.ts";
import { FORMAT_VERSION, sha256 } from "./problem.ts";

export interface ExtensionFiles {
  /** As `--plugin`. */
  readonly plugins?: readonly string[] | undefined;
  /** As `--rules`. */
  readonly rules?: readonly string[] | undefined;
  /** A module that exports the function `score`. */
  readonly objective?: string | undefined;
}

export interface Extensions {
  readonly plugins: readonly Pass[];
  readonly rules: readonly Rule[] | undefined;
  readonly objective: ((program: Program) => number) | undefined;
}

export async function loadExtensions(files: ExtensionFiles): Promise<Extensions> {
  const plugins = [];
  for (const file of files.plugins ?? []) plugins.push(...(await loadPlugin(file)));
  const rules = files.rules?.flatMap((file) => parseRules(decodeSource(readInput(file)), { file }));
  const objective =
    files.objective === undefined ? undefined : await loadObjective(files.objective);
  return { plugins, rules: rules?.length ? rules : undefined, objective };
}

async function loadObjective(file: string): Promise<(program: Program) => number> {
  const exported = await loadModule(file);
  const score = exported.score ?? exported.default;
  if (typeof score === "function") return score as (program: Program) => number;
  throw new InputError({
    message: `'${file}' exports no objective; write 'export function score(program) { … }'`,
  });
}

/** All that must be the same in two processes for their scores to agree. */
export interface Identity {
  readonly version: string;
  readonly extensions: readonly { kind: string; name: string; digest: string }[];
}

export function identityOf({ plugins = [], rules = [], objective }: ExtensionFiles): Identity {
  const manifest = readFileSync(packageFile("package.json"), "utf8");
  const { version } = JSON.parse(manifest) as { version: string };
  const passes = sha256(builtinPasses.map((pass) => pass.name).join()).slice(0, 8);
  const describe = (kind: string, files: readonly string[]): Identity["extensions"] =>
    files.map((file) => ({ kind, name: basename(file), digest: sha256(readInput(file)) }));
  return {
    version: `${version}+${FORMAT_VERSION}.${passes}`,
    extensions: [
      ...describe("plugin", plugins.map(pluginFile)),
      ...describe("rules", rules),
      ...describe("objective", objective === undefined ? [] : [objective]),
    ],
  };
}

/** Why a worker must not score for a search, if it must not. */
export function whyIncompatible(worker: Identity, search: Identity): string | undefined {
  if (worker.version !== search.version)
    return `the worker has version ${worker.version} of midend, and the search has ${search.version}`;
  const contents = ({ extensions }: Identity): string =>
    extensions.map(({ kind, digest }) => kind + digest).join();
  if (contents(worker) === contents(search)) return undefined;
  const list = ({ extensions }: Identity): string =>
    extensions
      .map(({ kind, name, digest }) => `--${kind}=${name} (${digest.slice(0, 8)})`)
      .join(" ") || "no plugins";
  return `the worker has ${list(worker)}, and the search has ${list(search)}`;
}
