/** Scores orderings for the searches that use a Redis. */
import { availableParallelism, hostname } from "node:os";
import { inflateSync } from "node:zlib";
import type { Report } from "../../ir/support/diagnostic.ts";
import { identityOf, loadExtensions, whyIncompatible } from "./evaluate/extensions.ts";
import type { ExtensionFiles } from "./evaluate/extensions.ts";
import { sha256, type Problem } from "./evaluate/problem.ts";
import type { JobData, Reply } from "./evaluate/redis.ts";
import { DEFAULT_CACHE_MEGABYTES } from "./cache/space.ts";

export interface WorkerOptions {
  readonly redis: string;
  /** Threads; by default one for each processor. */
  readonly jobs?: number | undefined;
  readonly files?: ExtensionFiles | undefined;
  /** The most that a search may ask of each thread. */
  readonly cacheMegabytes?: number | undefined;
  readonly report?: Report | undefined;
}

/** Resolves once it is taking jobs. `close` lets those in hand go to other workers. */
export async function startWorker(options: WorkerOptions): Promise<{ close(): Promise<void> }> {
  const { jobs = availableParallelism(), files = {}, report = () => {} } = options;
  const [{ Worker }, { Threads }, { connect, isOutOfMemory, QUEUE, shownUrl }] = await Promise.all([
    import("bullmq"),
    import("./evaluate/threads.ts"),
    import("./evaluate/redis.ts"),
  ]);
  await loadExtensions(files);
  const identity = identityOf(files);
  const name = `${hostname()}:${process.pid}`;
  const connection = await connect(options.redis, { maxRetriesPerRequest: null });
  const threads = new Threads(jobs, files);
  let latest: { packed: string; id: string; problem: Problem } | undefined;
  let lastSaid = "";
  const warn = (message: string): void => {
    if (message !== lastSaid) report({ severity: "warning", message });
    lastSaid = message;
  };

  async function score({ data }: { data: JobData }): Promise<Reply> {
    const refused = data?.identity ? whyIncompatible(identity, data.identity) : "it is no search's";
    if (refused) {
      warn(`refusing a job: ${refused}`);
      return { refused, worker: name };
    }
    if (latest?.packed !== data.problem) {
      const json = inflateSync(Buffer.from(data.problem, "base64"), { maxOutputLength: 2 ** 28 });
      const asked = JSON.parse(json.toString()) as Problem;
      const most = options.cacheMegabytes ?? DEFAULT_CACHE_MEGABYTES;
      const problem = { ...asked, cacheMegabytes: Math.min(asked.cacheMegabytes, most) };
      latest = { packed: data.problem, id: sha256(json), problem };
    }
    return { outcomes: await threads.score(latest.id, latest.problem, data.tasks) };
  }

  // Passes run on other threads, so this one can renew short locks, and a dead worker's soon lapse.
  const worker = new Worker<JobData, Reply>(QUEUE, score, {
    connection,
    concurrency: jobs,
    lockDuration: 6000,
    stalledInterval: 2000,
  });
  worker.on("error", (error) =>
    warn(
      `Redis at ${shownUrl(options.redis)}${isOutOfMemory(error) ? " is out of memory; raise its maxmemory" : `: ${error.message}`}`,
    ),
  );
  worker.on("failed", (_, error) => warn(`a job failed: ${error.message}`));
  await worker.waitUntilReady();
  report({ severity: "note", message: `worker ${name} is ready at ${shownUrl(options.redis)}` });
  return {
    async close() {
      worker.removeAllListeners("failed");
      await worker.close(true);
      connection.disconnect();
      await threads.close();
    },
  };
}
