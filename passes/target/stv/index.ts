import type { Func, Statement } from "../../../ir/index.ts";
import { definePass, type FunctionPass, type PassContext } from "../../pass.ts";
import { instructionGains, memoryEpochs, modeOf, whyNotCandidate } from "./candidates.ts";
import type { Candidate, Mode } from "./candidates.ts";
import { collectChain, convertChain, type Chain } from "./chain.ts";

/** Of one move between a general and a vector register. */
const MOVE_COST = 6;

/**
 * Moves chains of scalar statements into vector registers, where that gains more than the moves
 * in and out cost.
 *
 *     _1 = p[1];            _4 = MEM <vector(1) long long> [p + 8];
 *     _2 = _1 + 1;    =>    _5 = _4 + { 1 };
 *     p[0] = _2;            MEM <vector(1) long long> [p] = _5;
 *
 * The one lane computes what the scalar did, and the same bytes are read and written.
 *
 * GCC's counterpart is `stv`, an x86 pass on RTL. Its AVX-512 cases are left out.
 */
export const stv: FunctionPass = definePass({
  name: "stv",
  summary: "move chains of scalar statements into vector registers where that is cheaper",
  flag: "tree-stv",
  pure: true,
  gate({ target }, { layout }) {
    if (layout.target !== "x86_64" && layout.target !== "i386") return "the target is not x86";
    if (!target.stv) return "-mno-stv";
    return target.sse2 || target.sse41 ? undefined : "the target has no SSE2";
  },
  run(fn, context) {
    const { dump, allow, count, optimized } = context;
    const modes = findCandidates(fn, context);
    const isCandidate = (statement: Statement): statement is Candidate => modes.has(statement);
    const epochs = memoryEpochs(fn);
    const seen = new Set<Statement>();
    const chosen: Chain[] = [];
    let [number, converted] = [0, 0];
    for (const [seed, mode] of modes) {
      if (seen.has(seed) || !isCandidate(seed)) continue;
      const chain = collectChain(fn, seed, isCandidate);
      const gains = instructionGains(fn, chain.statements, mode, epochs);
      for (const statement of chain.statements) seen.add(statement);
      dump.line`Created a new instruction chain #${++number}`;
      if (!isProfitable(chain, mode, gains, number, seed, context) || !allow(seed)) continue;
      dump.line`Converting chain #${number}...`;
      optimized(seed)`converted a ${mode}mode chain to vector registers`;
      count("Chains converted");
      converted += gains.size;
      chosen.push(chain);
    }
    for (const chain of chosen) convertChain(fn, chain);
    dump.line`Total insns converted: ${converted}`;
  },
});

function findCandidates(fn: Func, { options, dump, missed }: PassContext): Map<Statement, Mode> {
  const modes = new Map<Statement, Mode>();
  for (const statement of fn.statements()) {
    const { kind } = statement;
    if (kind !== "assign" && kind !== "load" && kind !== "store" && kind !== "phi") continue;
    const mode = modeOf(fn, options.target, statement.lhs.type);
    if (!mode) continue;
    const reason = whyNotCandidate(fn, statement, mode);
    if (reason === undefined) {
      modes.set(statement, mode);
      dump.detail`  insn ${statement} is marked as a ${mode}mode candidate`;
    } else if (canGain(fn, mode)) missed(statement)`not converted to vector: ${reason}`;
  }
  return modes;
}

/** On x86-64, a 64-bit chain is as cheap in general registers. */
function canGain(fn: Func, mode: Mode): boolean {
  return mode !== "DI" || fn.layout.target === "i386";
}

function isProfitable(
  { inputs, outputs }: Chain,
  mode: Mode,
  gains: ReadonlyMap<Candidate, number>,
  number: number,
  seed: Candidate,
  { dump, missed }: PassContext,
): boolean {
  const moved = [...inputs, ...outputs];
  for (const name of moved) dump.detail`  Mark ${name} as requiring both modes in chain #${number}`;
  if (mode === "TI") {
    if (moved.length === 0 && gains.size > 0) return true;
    dump.line`Chain #${number} conversion is not profitable`;
    if (moved[0]) missed(seed)`chain #${number} not converted: ${moved[0]} is also a scalar`;
    return false;
  }
  dump.line`Computing gain for chain #${number}...`;
  let gain = 0;
  for (const [statement, each] of gains) {
    if (each !== 0) dump.detail`  Instruction gain ${each} for ${statement}`;
    gain += each;
  }
  const cost = moved.length * MOVE_COST;
  dump.line`  Instruction conversion gain: ${gain}`;
  dump.line`  Registers conversion cost: ${cost}`;
  dump.line`  Total gain: ${gain - cost}`;
  if (gain > cost) return true;
  dump.line`Chain #${number} conversion is not profitable`;
  missed(seed)`chain #${number} not converted: it gains ${gain}, and its moves cost ${cost}`;
  return false;
}
