import { fre } from "./fre/index.ts";
import { staticVar } from "./static-var/index.ts";
import { dse } from "./dse/index.ts";
import { tailr } from "./tail-calls/tailr.ts";
import { tailc } from "./tail-calls/tailc.ts";
import { cddce, dce } from "./dce/index.ts";
import { loopdone } from "./loopdone.ts";
import type { Pass } from "./pass.ts";

/** Every built-in pass. */
export const builtinPasses: readonly Pass[] = [
  fre,
  staticVar,
  dse,
  tailr,
  tailc,
  cddce,
  dce,
  loopdone,
];
