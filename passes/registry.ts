import { ch } from "./loops/ch.ts";
import { cunroll, cunrolli } from "./loops/cunroll/index.ts";
import { ldist } from "./loops/ldist/index.ts";
import { lim } from "./loops/lim/index.ts";
import { sccp } from "./loops/sccp.ts";
import { sink } from "./loops/sink.ts";
import { stv } from "./target/stv/index.ts";
import { modref } from "./ipa/modref.ts";
import { dom } from "./scalar/dom/index.ts";
import { evrp, vrp } from "./scalar/vrp/index.ts";
import { forwprop } from "./scalar/fold/forwprop.ts";
import { copyprop } from "./scalar/copyprop.ts";
import { ccp } from "./scalar/ccp/index.ts";
import { pre } from "./scalar/pre/index.ts";
import { fold } from "./scalar/fold/index.ts";
import { ethread, thread, threadfull } from "./control/thread.ts";
import { profileEstimate } from "./control/profile-estimate/index.ts";
import { ifcombine } from "./control/ifcombine.ts";
import { phiopt } from "./control/phiopt/index.ts";
import { mergephi } from "./control/mergephi.ts";
import { esra, sra } from "./memory/sra/index.ts";
import { localPureConst, pureConst } from "./ipa/pure-const.ts";
import { einline, inline } from "./ipa/inline/index.ts";
import { fre } from "./scalar/fre.ts";
import { staticVar } from "./ipa/static-var.ts";
import { dse } from "./memory/dse/index.ts";
import { tailr } from "./control/tail-calls/tailr.ts";
import { tailc } from "./control/tail-calls/tailc.ts";
import { cddce, dce } from "./scalar/dce/index.ts";
import { loopdone } from "./loops/loopdone.ts";
import { earlyObjsz, objsz } from "./memory/objsz.ts";
import { strlen } from "./memory/strlen/index.ts";
import { bounds } from "./warnings/bounds.ts";
import { earlyUninit } from "./warnings/early-uninit.ts";
import { checkStringCalls } from "./warnings/string-calls.ts";
import { uninit } from "./warnings/uninit.ts";
import { waccess } from "./warnings/waccess.ts";
import { walloca } from "./warnings/walloca.ts";
import { warnPrintf } from "./warnings/warn-printf.ts";
import { wrestrict } from "./warnings/wrestrict.ts";
import { PASS_MARK } from "./mark.ts";
import { definePass, type FunctionPass, type Pass } from "./pass.ts";

/** Whether `definePass` made it. */
export function isPass(value: unknown): value is Pass {
  return typeof value === "object" && value !== null && PASS_MARK in value;
}

/** As in GCC, the instance `strlen1` checks the string calls before it rewrites them. */
const checkedStrlen: FunctionPass = definePass({
  ...strlen,
  summary: `${strlen.summary}, and check them`,
  run(fn, context) {
    checkStringCalls(fn, context);
    strlen.run(fn, context);
  },
});

/** Every built-in pass. */
export const builtinPasses: readonly Pass[] = [
  modref,
  dom,
  evrp,
  vrp,
  copyprop,
  ccp,
  pre,
  fold,
  forwprop,
  ethread,
  thread,
  threadfull,
  profileEstimate,
  ifcombine,
  phiopt,
  mergephi,
  esra,
  sra,
  localPureConst,
  pureConst,
  einline,
  inline,
  fre,
  staticVar,
  dse,
  tailr,
  tailc,
  cddce,
  dce,
  ch,
  lim,
  cunrolli,
  cunroll,
  sccp,
  ldist,
  sink,
  stv,
  loopdone,
  earlyObjsz,
  objsz,
  checkedStrlen,
  walloca,
  earlyUninit,
  waccess,
  bounds,
  wrestrict,
  warnPrintf,
  uninit,
];
