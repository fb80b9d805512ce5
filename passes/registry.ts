import { ch } from "./loops/ch.ts";
import { cunroll, cunrolli } from "./loops/cunroll.ts";
import { ldist } from "./loops/ldist.ts";
import { lim } from "./loops/lim.ts";
import { sccp } from "./loops/sccp.ts";
import { sink } from "./loops/sink.ts";
import { stv } from "./stv/index.ts";
import { modref } from "./modref/index.ts";
import { dom } from "./dom/index.ts";
import { evrp, vrp } from "./vrp/index.ts";
import { forwprop } from "./fold/forwprop.ts";
import { copyprop } from "./copyprop.ts";
import { ccp } from "./ccp/index.ts";
import { pre } from "./pre/index.ts";
import { fold } from "./fold/index.ts";
import { ethread, thread, threadfull } from "./thread/index.ts";
import { profileEstimate } from "./profile-estimate/index.ts";
import { ifcombine } from "./ifcombine.ts";
import { phiopt } from "./phiopt/index.ts";
import { mergephi } from "./mergephi.ts";
import { esra, sra } from "./sra/index.ts";
import { localPureConst, pureConst } from "./pure-const.ts";
import { einline, inline } from "./inline/index.ts";
import { fre } from "./fre/index.ts";
import { staticVar } from "./static-var/index.ts";
import { dse } from "./dse/index.ts";
import { tailr } from "./tail-calls/tailr.ts";
import { tailc } from "./tail-calls/tailc.ts";
import { cddce, dce } from "./dce/index.ts";
import { loopdone } from "./loopdone.ts";
import { earlyObjsz, objsz } from "./objsz.ts";
import { strlen } from "./strlen/index.ts";
import {
  bounds,
  earlyUninit,
  uninit,
  waccess,
  walloca,
  warnPrintf,
  wrestrict,
} from "./warnings/index.ts";
import type { Pass } from "./pass.ts";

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
  strlen,
  walloca,
  earlyUninit,
  waccess,
  bounds,
  wrestrict,
  warnPrintf,
  uninit,
];
