/** Runs tests in other processes, so that one which crashes or never ends costs only itself. */
import { fork, type ChildProcess } from "node:child_process";
import { decodeSource } from "../../ir/text/source.ts";
import { readInput } from "../io/files.ts";
import { findDirectives } from "./directives.ts";
import type { TestResult } from "./results.ts";

export interface Job {
  readonly file: string;
  readonly flags: readonly string[];
  readonly update: boolean;
}

export interface FileResults {
  readonly file: string;
  readonly results: readonly TestResult[];
  readonly seconds: number;
}

export interface PoolOptions {
  /** The script and arguments of a process that calls `serveTests`. */
  readonly worker: readonly [script: string, ...argv: string[]];
  readonly processes: number;
  readonly seconds: number;
  /** Called as each file is done, which may be out of order. */
  readonly onDone: (index: number, done: FileResults) => void;
}

export async function runInPool(jobs: readonly Job[], options: PoolOptions): Promise<void> {
  const [script, ...argv] = options.worker;
  const alive = new Set<ChildProcess>();
  const stopAll = (): void => alive.forEach((child) => child.kill("SIGKILL"));
  const onSignal = (signal: NodeJS.Signals): void => {
    stopAll();
    process.kill(process.pid, signal);
  };
  let next = 0;
  const work = async (): Promise<void> => {
    let child: ChildProcess | undefined;
    while (next < jobs.length) {
      const index = next++;
      const job = jobs[index]!;
      let answer: Answer = [];
      if (!child?.connected) {
        // What a plugin prints must not come between the results.
        alive.add((child = fork(script, argv, { stdio: ["ignore", 2, 2, "ipc"] })));
        answer = await answerOf(child, undefined);
      }
      const started = performance.now();
      if (typeof answer !== "string") {
        child.send(job, () => {});
        answer = await answerOf(child, timeLimit(job.file, options.seconds));
      }
      if (typeof answer === "string") {
        child.kill("SIGKILL");
        child = undefined;
        answer = [{ verdict: "FAIL", title: `(${answer})` }];
      }
      const seconds = (performance.now() - started) / 1000;
      options.onDone(index, { file: job.file, results: answer, seconds });
    }
  };
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  for (const signal of signals) process.once(signal, onSignal);
  try {
    await Promise.all(Array.from({ length: Math.min(options.processes, jobs.length) }, work));
  } finally {
    next = jobs.length;
    for (const signal of signals) process.off(signal, onSignal);
    stopAll();
  }
}

/** Results, or why there are none. */
type Answer = TestResult[] | string;

const LONGEST_TIMER = 2 ** 31 - 1;

function answerOf(child: ChildProcess, seconds: number | undefined): Promise<Answer> {
  return new Promise((resolve) => {
    const settle = (answer: Answer): void => {
      clearTimeout(timer);
      child.off("message", settle).off("exit", onExit).off("error", onError);
      resolve(answer);
    };
    const onExit = (status: number | null, signal: string | null): void =>
      settle(`crashed: ${signal ? `killed by ${signal}` : `exited with status ${status}`}`);
    const onError = (error: Error): void => settle(`crashed: ${error.message}`);
    const timer = setTimeout(
      () => settle(`timed out after ${seconds} s`),
      Math.min((seconds ?? Infinity) * 1000, LONGEST_TIMER),
    );
    child.on("message", settle).on("exit", onExit).on("error", onError);
  });
}

/** `dg-timeout` sets it, and `dg-timeout-factor` scales it. */
function timeLimit(file: string, seconds: number): number {
  try {
    const directives = findDirectives(decodeSource(readInput(file)), file);
    const given = (name: string): number =>
      Number(directives.findLast((directive) => directive.name === name)?.words[0]);
    return (given("dg-timeout") || seconds) * (given("dg-timeout-factor") || 1);
  } catch {
    // The worker meets the same fault, and reports it.
    return seconds;
  }
}

/** The worker's side. It says that it is ready, and then answers each job. */
export async function serveTests(): Promise<void> {
  const { runTest } = await import("./run-test.ts");
  const answer = (results: TestResult[]): void => void process.send?.(results, () => {});
  process.on("message", ({ file, flags, update }: Job) => {
    void runTest(file, flags, { update }).then(answer);
  });
  answer([]);
  await new Promise((resolve) => process.once("disconnect", resolve));
}
