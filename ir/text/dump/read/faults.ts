import type { InputError } from "../../../support/diagnostic.ts";
import type { Source } from "../../source.ts";

export const WHICH_DUMP =
  "make the dump with 'gcc -O2 -fdump-tree-ssa', or take any later one up to -fdump-tree-optimized";

export function notInSsaForm(source: Source, at: number, evidence: string): InputError {
  return source.error(at, `this dump is not in SSA form: ${evidence}`, [{ message: WHICH_DUMP }]);
}
