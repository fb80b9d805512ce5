/** Proves or refutes fold rules, in processes of their own: Z3 can only be stopped from outside. */
import { fork, type ChildProcess } from "node:child_process";
import { availableParallelism } from "node:os";
import { packageFile } from "../io/package-root.ts";
import type { Rule } from "../../passes/rules/rule.ts";
import type { Proof, ProofOptions } from "./proof.ts";
import type { Job, Reply } from "./worker.ts";

export type { Counterexample, Proof, Verdict } from "./proof.ts";

export interface CheckRulesOptions extends ProofOptions {
  /** Seconds for each rule, after which it is "unknown"; by default 120. */
  readonly timeLimit?: number | undefined;
  /** How many rules are worked on at once; by default one for each core, up to 8. */
  readonly jobs?: number | undefined;
  /** Called as each rule is done, in any order. */
  readonly onProof?: ((proof: Proof) => void) | undefined;
}

/** A proof for each rule, in their order. */
export async function checkRules(
  rules: readonly Rule[],
  options: CheckRulesOptions = {},
): Promise<Proof[]> {
  const { jobs = Math.min(availableParallelism(), 8), onProof } = options;
  const proofs: Proof[] = [];
  const waiting = rules.entries();
  const serve = async (): Promise<void> => {
    let worker: ChildProcess | undefined;
    try {
      for (const [index, rule] of waiting) {
        if (rule.body.kind === "script")
          proofs[index] = unknown(rule, "it is written in TypeScript");
        else {
          if (!worker?.connected || worker.killed) worker = startWorker();
          proofs[index] = await proveIn(worker, rule, options);
        }
        onProof?.(proofs[index]);
      }
    } finally {
      worker?.kill("SIGKILL");
    }
  };
  await Promise.all(Array.from({ length: Math.min(jobs, rules.length) }, serve));
  return proofs;
}

function unknown({ id, name }: Rule, reason: string): Proof {
  return { rule: id, name, verdict: "unknown", reason, types: [] };
}

function startWorker(): ChildProcess {
  const [entry, execArgv] = import.meta.url.endsWith(".ts")
    ? [packageFile("src", "prove", "worker.ts"), ["--import", "tsx"]]
    : [packageFile("dist", "prove-worker.js"), []];
  return fork(entry, {
    execArgv,
    cwd: packageFile(),
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

function proveIn(worker: ChildProcess, rule: Rule, options: CheckRulesOptions): Promise<Proof> {
  const { timeLimit = 120, widths, effort, solver } = options;
  return new Promise((resolve) => {
    let latest = unknown(rule, "");
    const finish = (proof: Proof): void => {
      clearTimeout(timer);
      worker.removeAllListeners("message").removeAllListeners("exit");
      resolve(proof);
    };
    const abandon = (reason: string): void => {
      worker.kill("SIGKILL");
      finish(latest.verdict === "refuted" ? latest : { ...latest, verdict: "unknown", reason });
    };
    const timer = setTimeout(
      () => abandon(`the time limit of ${timeLimit} s ran out`),
      Math.min(timeLimit * 1000, LONGEST_TIMER_MS),
    );
    worker.removeAllListeners("error");
    worker.on("error", (error) => abandon(`the prover failed: ${error.message}`));
    worker.on("exit", (status, signal) =>
      abandon(`the prover ended with ${signal ?? `status ${status}`}`),
    );
    worker.on("message", (reply: Reply) => {
      if ("error" in reply) abandon(`the prover failed: ${reply.error}`);
      else if (reply.isFinal) finish(reply.proof);
      else latest = reply.proof;
    });
    const { file, text } = rule.source;
    worker.send({ file, text, start: rule.start, widths, effort, solver } satisfies Job);
  });
}
