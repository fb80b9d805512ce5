/** The built-in pipelines, as data. */
import type { Program } from "../ir/index.ts";
import type { PassOptions } from "./options.ts";
import type { Pass } from "./pass.ts";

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

/**
 * The passes that GCC 12 runs on a function in SSA form, in order, under the instance names of
 * `gcc -fdump-passes`. Those that we lack are listed too: they keep the numbering, and
 * `startwith` can name them. `fold` stands where GCC's `fab` folds what is left, and `stv` stands
 * last, since in GCC it follows on RTL. `bounds` is the check that GCC makes at the end of `vrp1`.
 */
const gccOrder: readonly (readonly [group: string, instances: string])[] = [
  ["build_ssa_passes", "walloca1 early_uninit waccess1 nothrow"],
  [
    "early_optimizations",
    `einline early_objsz ccp1 forwprop1 ethread esra ealias fre1 evrp mergephi1 dse1 cddce1 phiopt1
     tailr1 iftoswitch switchconv profile_estimate local-pure-const1 modref1 fnsplit release_ssa`,
  ],
  ["ipa", "icf cp inline pure-const static-var fixup_cfg3"],
  [
    "all_optimizations",
    `ccp2 objsz1 waccess2 cunrolli backprop phiprop forwprop2 alias retslot fre3 mergephi2
     threadfull1 vrp1 bounds dse2 dce2 stdarg cdce cselim copyprop1 ifcombine mergephi3 phiopt2 tailr2 ch2
     cplxlower1 sra thread1 dom2 copyprop2 isolate-paths reassoc1 dce3 forwprop3 phiopt3 ccp3 sincos
     bswap laddress lim2 walloca2 pre sink1 dse3 dce4 fix_loops`,
  ],
  [
    "loop",
    "loopinit sccp cddce2 ivcanon ldist copyprop3 ch_vect ifcvt vect pcom cunroll slp1 ivopts lim4 loopdone",
  ],
  [
    "late_optimizations",
    `veclower21 switchlower1 reassoc2 slsr fre5 thread2 dom3 strlen1 threadfull2 vrp2 ccp4 wrestrict
     dse5 cddce3 forwprop4 sink2 phiopt4 fab1 fold widening_mul store-merging tailc dce7 crited1
     uninit1 local-pure-const2 modref2 uncprop1 nrv isel waccess3 stv`,
  ],
];

/** What `-O0` runs when a `-W` flag is given. */
export const unoptimizedWarnings = "early_uninit,warn-printf,walloca,waccess";

/** The passes and instances that a level leaves off. */
const off: Readonly<Record<Exclude<Level, "O0">, string>> = {
  O1: `evrp tailr switchconv fnsplit icf cp cunrolli threadfull vrp thread isolate-paths bswap pre
       bounds ldist ch_vect ifcvt vect pcom slp fre5 widening_mul store-merging tailc stv`,
  O2: "",
  Os: "ch_vect ifcvt vect pcom slp",
};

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

/** `isAskedFor` tells the passes that a flag turns on, as `-ftree-vrp` does at `-O1`. */
export function levelEntries(level: Level, isAskedFor?: (pass: string) => boolean): LevelEntry[] {
  if (level === "O0") return [];
  const leftOff = off[level].split(/\s+/);
  return gccOrder
    .flatMap(([group, instances]) =>
      instances
        .split(/\s+/)
        .map((instance) => ({ group, instance, pass: instance.replace(/\d+$/, "") })),
    )
    .filter(
      ({ pass, instance }) =>
        (!leftOff.includes(instance) && !leftOff.includes(pass)) ||
        (leftOff.includes(pass) && isAskedFor?.(pass)),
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
