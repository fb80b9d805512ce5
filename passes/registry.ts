import { cddce, dce } from "./dce/index.ts";
import { loopdone } from "./loopdone.ts";
import type { Pass } from "./pass.ts";

/** Every built-in pass. */
export const builtinPasses: readonly Pass[] = [cddce, dce, loopdone];
