/** Compiled functions, kept for as long as their snapshots live and shared by all machines. */
import type { FunctionDefinition } from "../../../ir/core/program.ts";
import { planFunction, type Compiled } from "../compile/function.ts";
import type { Linker } from "../compile/unit.ts";
import { mentionedKeys } from "../symbol-keys.ts";
import type { WasmModule } from "../wasm/module.ts";

export interface CachedCode {
  readonly compiled: Compiled;
  /** By piece. Each is compiled when it is first run. */
  readonly modules: (WasmModule | undefined)[];
}

/** The code holds addresses, so a function has a version for each way that it was linked. */
const MOST_VERSIONS = 8;
const cache = new WeakMap<FunctionDefinition, Map<string, CachedCode>>();
let piecesCompiled = 0;

export function codeFor(
  definition: FunctionDefinition,
  linker: Linker,
  direct: boolean,
): CachedCode {
  let key = `${direct},${linker.tracksUnset},${linker.tracksAliasing},${linker.observed},${linker.layout.pointerBits}`;
  for (const symbol of mentionedKeys(definition)) {
    const { pointer, size, provider, allocates } = linker.facts(symbol);
    key += `;${pointer},${size},${provider[0]}${allocates ? "a" : ""}`;
  }
  let versions = cache.get(definition);
  if (!versions) cache.set(definition, (versions = new Map()));
  const code = versions.get(key) ?? {
    compiled: planFunction(definition, linker, direct),
    modules: [],
  };
  versions.delete(key);
  versions.set(key, code);
  if (versions.size > MOST_VERSIONS) versions.delete(versions.keys().next().value!);
  return code;
}

export function moduleFor(
  { compiled, modules }: CachedCode,
  piece: number,
  linker: Linker,
): WasmModule {
  if (!modules[piece]) piecesCompiled++;
  return (modules[piece] ??= compiled.compilePiece(piece, linker));
}

/** How many functions, or pieces of large ones, this process has compiled. */
export function compilationCount(): number {
  return piecesCompiled;
}
