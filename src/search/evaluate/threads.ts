/** Scores orderings on a pool of threads, each with a cache of its own. */
import { Piscina } from "piscina";
import { packageFile } from "../../io/package-root.ts";
import type { ExtensionFiles } from "./extensions.ts";
import { sha256, type Problem } from "./problem.ts";
import { chunksOf, type Evaluator, type Outcome, type Task } from "./scorer.ts";
import type { Request } from "./thread.ts";

export class Threads {
  readonly #pool: Piscina<Request, Outcome[] | "unknown">;
  readonly #files: ExtensionFiles;
  #closed = false;

  constructor(count: number, files: ExtensionFiles) {
    this.#files = files;
    this.#pool = new Piscina({
      filename: import.meta.url.endsWith(".ts")
        ? packageFile("src", "search", "evaluate", "thread-from-sources.mjs")
        : packageFile("dist", "search-thread.js"),
      minThreads: count,
      maxThreads: count,
      execArgv: [],
      recordTiming: false,
      // Most of what a pass allocates dies with it, if the nursery is large enough to wait.
      resourceLimits: { maxYoungGenerationSizeMb: 96, maxOldGenerationSizeMb: 4096 },
    });
    // The task that a thread was at when it died is rejected as well.
    this.#pool.on("error", () => {});
  }

  async score(id: string, problem: Problem, tasks: readonly Task[]): Promise<Outcome[]> {
    try {
      const known = await this.#pool.run({ id, tasks });
      if (known !== "unknown") return known;
      const setup = { problem, files: this.#files };
      return (await this.#pool.run({ id, setup, tasks })) as Outcome[];
    } catch (error) {
      const { message } = error as Error;
      if (this.#closed || !/exited with code|memory limit/.test(message)) throw error;
      if (tasks.length === 1) return [{ fault: "crash", message: `its thread died: ${message}` }];
      const outcomes = [];
      for (const task of tasks) outcomes.push(...(await this.score(id, problem, [task])));
      return outcomes;
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#pool.destroy();
  }
}

export function onThreads(problem: Problem, files: ExtensionFiles, count: number): Evaluator {
  const threads = new Threads(count, files);
  const id = sha256(JSON.stringify(problem));
  return {
    async evaluate(tasks, deliver) {
      const waiting = chunksOf(tasks, count * 4).reverse();
      const lane = async (): Promise<void> => {
        for (let chunk; (chunk = waiting.pop());) {
          const some = chunk.map((index) => tasks[index]!);
          const outcomes = await threads.score(id, problem, some);
          chunk.forEach((index, i) => deliver(index, outcomes[i]!));
        }
      };
      await Promise.all(Array.from({ length: count }, lane));
    },
    close: () => threads.close(),
  };
}
