/** The built-in pipelines, as data. A pass is built in by having a row here. */
import type { Program } from "../ir/index.ts";
import type { PassOptions } from "./options.ts";
import { definePass, type FunctionPass, type Pass } from "./pass.ts";
import { ifcombine } from "./control/ifcombine.ts";
import { mergephi } from "./control/mergephi.ts";
import { phiopt } from "./control/phiopt/index.ts";
import { profileEstimate } from "./control/profile-estimate/index.ts";
import { tailc } from "./control/tail-calls/tailc.ts";
import { tailr } from "./control/tail-calls/tailr.ts";
import { ethread, thread, threadfull } from "./control/thread.ts";
import { einline, inline } from "./ipa/inline/index.ts";
import { modref } from "./ipa/modref.ts";
import { localPureConst, pureConst } from "./ipa/pure-const.ts";
import { staticVar } from "./ipa/static-var.ts";
import { ch } from "./loops/ch.ts";
import { cunroll, cunrolli } from "./loops/cunroll/index.ts";
import { ldist } from "./loops/ldist/index.ts";
import { lim } from "./loops/lim/index.ts";
import { loopdone } from "./loops/loopdone.ts";
import { sccp } from "./loops/sccp.ts";
import { sink } from "./loops/sink.ts";
import { dse } from "./memory/dse/index.ts";
import { earlyObjsz, objsz } from "./memory/objsz.ts";
import { esra, sra } from "./memory/sra/index.ts";
import { strlen } from "./memory/strlen/index.ts";
import { ccp } from "./scalar/ccp/index.ts";
import { copyprop } from "./scalar/copyprop.ts";
import { cddce, dce } from "./scalar/dce/index.ts";
import { dom } from "./scalar/dom/index.ts";
import { forwprop } from "./scalar/fold/forwprop.ts";
import { fold } from "./scalar/fold/index.ts";
import { fre } from "./scalar/fre.ts";
import { pre } from "./scalar/pre/index.ts";
import { evrp, vrp } from "./scalar/vrp/index.ts";
import { stv } from "./target/stv/index.ts";
import { bounds } from "./warnings/bounds.ts";
import { earlyUninit } from "./warnings/early-uninit.ts";
import { checkStringCalls } from "./warnings/string-calls.ts";
import { uninit } from "./warnings/uninit.ts";
import { waccess } from "./warnings/waccess.ts";
import { walloca } from "./warnings/walloca.ts";
import { warnPrintf } from "./warnings/warn-printf.ts";
import { wrestrict } from "./warnings/wrestrict.ts";

/** Passes that share a gate. `startwith` can name a group, and looks inside one that it skips. */
export interface PassGroup {
  readonly group: string;
  readonly passes: readonly PipelineEntry[];
  /** Why the group is off, or nothing if it is on. */
  readonly gate?: (options: PassOptions, program: Program) => string | undefined;
}

/** A pass, the name of a pass or level, a group, or passes to run until nothing changes. */
export type PipelineEntry =
  Pass | string | PassGroup | { readonly repeat: readonly PipelineEntry[] };

export const levels = ["O0", "O1", "O2", "Os"] as const;
export type Level = (typeof levels)[number];

/** One instance in GCC's pipeline. */
interface Row {
  /** Ours, or only a name where we lack GCC's. */
  readonly pass: Pass | string;
  /** What GCC puts after the name, as in `fre3`. */
  readonly number?: number;
  /** The levels that run it; by default all but `-O0`. */
  readonly levels?: readonly Level[];
}

const O2: readonly Level[] = ["O2"];
const O2_OS: readonly Level[] = ["O2", "Os"];

/** As in GCC, the instance `strlen1` checks the string calls before it rewrites them. */
const checkedStrlen: FunctionPass = definePass({
  ...strlen,
  summary: `${strlen.summary}, and check them`,
  run(fn, context) {
    checkStringCalls(fn, context);
    strlen.run(fn, context);
  },
});

/**
 * The passes that GCC 12 runs on a function in SSA form, in order and by group, under the names of
 * `gcc -fdump-passes`. Those that we lack are listed too: they keep the numbering, and
 * `startwith` can name them. `fold` stands where GCC's `fab` folds what is left, and `stv` stands
 * last, since in GCC it follows on RTL. `bounds` is the check that GCC makes at the end of `vrp1`.
 */
const gccOrder: Readonly<Record<string, readonly Row[]>> = {
  build_ssa_passes: [
    { pass: walloca, number: 1 },
    { pass: earlyUninit },
    { pass: waccess, number: 1 },
    { pass: "nothrow" },
  ],
  early_optimizations: [
    { pass: einline },
    { pass: earlyObjsz },
    { pass: ccp, number: 1 },
    { pass: forwprop, number: 1 },
    { pass: ethread },
    { pass: esra },
    { pass: "ealias" },
    { pass: fre, number: 1 },
    { pass: evrp, levels: O2_OS },
    { pass: mergephi, number: 1 },
    { pass: dse, number: 1 },
    { pass: cddce, number: 1 },
    { pass: phiopt, number: 1 },
    { pass: tailr, number: 1, levels: O2_OS },
    { pass: "iftoswitch" },
    { pass: "switchconv", levels: O2_OS },
    { pass: profileEstimate },
    { pass: localPureConst, number: 1 },
    { pass: modref, number: 1 },
    { pass: "fnsplit", levels: O2_OS },
    { pass: "release_ssa" },
  ],
  ipa: [
    { pass: "icf", levels: O2_OS },
    { pass: "cp", levels: O2_OS },
    { pass: inline },
    { pass: pureConst },
    { pass: staticVar },
    { pass: "fixup_cfg", number: 3 },
  ],
  all_optimizations: [
    { pass: ccp, number: 2 },
    { pass: objsz, number: 1 },
    { pass: waccess, number: 2 },
    { pass: cunrolli, levels: O2_OS },
    { pass: "backprop" },
    { pass: "phiprop" },
    { pass: forwprop, number: 2 },
    { pass: "alias" },
    { pass: "retslot" },
    { pass: fre, number: 3 },
    { pass: mergephi, number: 2 },
    { pass: threadfull, number: 1, levels: O2_OS },
    { pass: vrp, number: 1, levels: O2_OS },
    { pass: bounds, levels: O2_OS },
    { pass: dse, number: 2 },
    { pass: dce, number: 2 },
    { pass: "stdarg" },
    { pass: "cdce" },
    { pass: "cselim" },
    { pass: copyprop, number: 1 },
    { pass: ifcombine },
    { pass: mergephi, number: 3 },
    { pass: phiopt, number: 2 },
    { pass: tailr, number: 2, levels: O2_OS },
    { pass: ch, number: 2 },
    { pass: "cplxlower", number: 1 },
    { pass: sra },
    { pass: thread, number: 1, levels: O2_OS },
    { pass: dom, number: 2 },
    { pass: copyprop, number: 2 },
    { pass: "isolate-paths", levels: O2_OS },
    { pass: "reassoc", number: 1 },
    { pass: dce, number: 3 },
    { pass: forwprop, number: 3 },
    { pass: phiopt, number: 3 },
    { pass: ccp, number: 3 },
    { pass: "sincos" },
    { pass: "bswap", levels: O2_OS },
    { pass: "laddress" },
    { pass: lim, number: 2 },
    { pass: walloca, number: 2 },
    { pass: pre, levels: O2_OS },
    { pass: sink, number: 1 },
    { pass: dse, number: 3 },
    { pass: dce, number: 4 },
    { pass: "fix_loops" },
  ],
  loop: [
    { pass: "loopinit" },
    { pass: sccp },
    { pass: cddce, number: 2 },
    { pass: "ivcanon" },
    { pass: ldist, levels: O2_OS },
    { pass: copyprop, number: 3 },
    { pass: "ch_vect", levels: O2 },
    { pass: "ifcvt", levels: O2 },
    { pass: "vect", levels: O2 },
    { pass: "pcom", levels: O2 },
    { pass: cunroll },
    { pass: "slp", number: 1, levels: O2 },
    { pass: "ivopts" },
    { pass: lim, number: 4 },
    { pass: loopdone },
  ],
  late_optimizations: [
    { pass: "veclower", number: 21 },
    { pass: "switchlower", number: 1 },
    { pass: "reassoc", number: 2 },
    { pass: "slsr" },
    { pass: fre, number: 5, levels: O2_OS },
    { pass: thread, number: 2, levels: O2_OS },
    { pass: dom, number: 3 },
    { pass: checkedStrlen, number: 1 },
    { pass: threadfull, number: 2, levels: O2_OS },
    { pass: vrp, number: 2, levels: O2_OS },
    { pass: ccp, number: 4 },
    { pass: wrestrict },
    { pass: dse, number: 5 },
    { pass: cddce, number: 3 },
    { pass: forwprop, number: 4 },
    { pass: sink, number: 2 },
    { pass: phiopt, number: 4 },
    { pass: "fab", number: 1 },
    { pass: fold },
    { pass: "widening_mul", levels: O2_OS },
    { pass: "store-merging", levels: O2_OS },
    { pass: tailc, levels: O2_OS },
    { pass: dce, number: 7 },
    { pass: "crited", number: 1 },
    { pass: uninit, number: 1 },
    { pass: localPureConst, number: 2 },
    { pass: modref, number: 2 },
    { pass: "uncprop", number: 1 },
    { pass: "nrv" },
    { pass: "isel" },
    { pass: waccess, number: 3 },
    { pass: stv, levels: O2_OS },
  ],
};

/** What `-O0` runs when a `-W` flag is given. */
const warningsAtO0: readonly Pass[] = [earlyUninit, warnPrintf, walloca, waccess];

/** As a pass list. */
export const unoptimizedWarnings: string = warningsAtO0.map((pass) => pass.name).join();

/** Every built-in pass, in the order in which they first run. */
export const builtinPasses: readonly Pass[] = [
  ...new Set([
    ...Object.values(gccOrder)
      .flat()
      .map(({ pass }) => pass),
    ...warningsAtO0,
  ]),
].filter((pass) => typeof pass !== "string");

/** The `-f` flags that a level implies. */
export const levelFlags: Readonly<Partial<Record<Level, Readonly<Record<string, boolean>>>>> = {
  O1: { "inline-functions": false },
};

/** GCC's other passes on GIMPLE: those before SSA form, and those that no level turns on. */
export const otherGccPasses: readonly string[] = `omplower lower eh cfg ompexp ubsan ehcleanup
  unswitch lsplit lversion unrolljam linterchange graphite parloops aprefetch no_loop recip
  split-paths tracer sancov asan tsan sanopt resx lower_vaarg post_ipa_warn`.split(/\s+/);

/** An instance in one of GCC's pipelines. */
export interface LevelEntry {
  readonly group: string;
  readonly instance: string;
  /** The name of the pass: the instance without its number. */
  readonly pass: string;
}

const allEntries = Object.entries(gccOrder).flatMap(([group, rows]) =>
  rows.map(({ pass: given, number = "", levels: only = levels.slice(1) }) => {
    const pass = typeof given === "string" ? given : given.name;
    return { group, pass, instance: `${pass}${number}`, levels: only };
  }),
);

/** `isAskedFor` tells whether a flag turns on a pass that the level lacks, as `-ftree-vrp` does at `-O1`. */
export function levelEntries(level: Level, isAskedFor?: (pass: string) => boolean): LevelEntry[] {
  if (level === "O0") return [];
  const ofLevel = new Set(
    allEntries.flatMap((entry) => (entry.levels.includes(level) ? entry.pass : [])),
  );
  return allEntries.filter(
    (entry) =>
      entry.levels.includes(level) || (!ofLevel.has(entry.pass) && isAskedFor?.(entry.pass)),
  );
}

/** In every level that has both, the last `after` comes later than the last `before`. */
export const constraints: readonly { before: string; after: string; reason: string }[] = [
  {
    before: "tailr",
    after: "tailc",
    reason: "a loop is cheaper than a tail call, and leaves less to mark",
  },
  { before: "inline", after: "tailc", reason: "inlining takes calls out of tail position" },
  {
    before: "thread",
    after: "cddce",
    reason: "threading leaves the conditions that it decided unused",
  },
  {
    before: "fold",
    after: "dce",
    reason: "folding leaves the operands of what it simplified unused",
  },
  {
    before: "loopdone",
    after: "thread",
    reason: "only then may a thread change the shape of a loop",
  },
  { before: "fold", after: "stv", reason: "folding would undo the moves to and from vectors" },
  { before: "dce", after: "stv", reason: "a dead scalar use would count as a cost" },
];
