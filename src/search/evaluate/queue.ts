/**
 * Scores orderings on workers, through BullMQ. The search alone knows what is still owed: it asks
 * after each job until it has the answer, and adds again one that Redis has lost. So nothing
 * depends on an event arriving, or on Redis keeping anything, and no answer is taken twice.
 */
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { deflateSync } from "node:zlib";
import { Queue } from "bullmq";
import { InputError, type Report } from "../../../ir/support/diagnostic.ts";
import type { Identity } from "./extensions.ts";
import type { Problem } from "./problem.ts";
import {
  connect,
  isOutOfMemory,
  QUEUE,
  shownUrl,
  redisError,
  type JobData,
  type Reply,
} from "./redis.ts";
import { chunksOf, type Evaluator, type Outcome, type Task } from "./scorer.ts";

/** In milliseconds: how long Redis may be away, and how long all workers may refuse. */
const PATIENCE = { redis: 30_000, refusals: 10_000, silence: 3000 };
const MOST_FAILURES = 5;

interface Owed {
  readonly id: string;
  readonly indexes: readonly number[];
  failures: number;
  notBefore: number;
}

export async function onWorkers(
  problem: Problem,
  identity: Identity,
  url: string,
  report: Report,
): Promise<Evaluator> {
  const connection = await connect(url, {
    enableOfflineQueue: false,
    maxRetriesPerRequest: 1,
    commandTimeout: 10_000,
  });
  const queue = new Queue<JobData, Reply>(QUEUE, { connection });
  queue.on("error", () => {});
  await queue.waitUntilReady().catch((error: unknown) => {
    connection.disconnect();
    throw redisError(shownUrl(url), error);
  });
  const packed = deflateSync(JSON.stringify(problem)).toString("base64");
  const owed = new Set<Owed>();
  const said = new Set<string>();
  const refusers = new Set<string>();
  let refusal: { reason: string; since: number } | undefined;
  let closed = false;

  const sayOnce = (severity: "note" | "warning", message: string): void => {
    if (!said.has(message)) report({ severity, message });
    said.add(message);
  };

  /** Moves a job on, and gives its outcomes if they have come. */
  async function askAfter(job: Owed, tasks: readonly Task[]): Promise<readonly Outcome[] | void> {
    if (Date.now() < job.notBefore) return;
    const state = await queue.getJobState(job.id);
    if (state === "unknown" && !closed) {
      const data = { identity, problem: packed, tasks: job.indexes.map((i) => tasks[i]!) };
      const keep = { age: 3600 };
      await queue.add("score", data, { jobId: job.id, removeOnComplete: keep, removeOnFail: keep });
    }
    if (state !== "completed" && state !== "failed") return;
    const done = await queue.getJob(job.id);
    await queue.remove(job.id);
    const reply = done?.returnvalue;
    if (reply && "outcomes" in reply) return reply.outcomes;
    job.notBefore = Date.now() + 250;
    if (reply) {
      refusers.add(reply.worker);
      refusal ??= { reason: reply.refused, since: Date.now() };
      sayOnce("warning", `worker ${reply.worker} refuses this search: ${reply.refused}`);
    } else if (done && ++job.failures >= MOST_FAILURES) {
      throw new InputError({ message: `workers keep failing on a job: ${done.failedReason}` });
    }
  }

  async function explainSilence(): Promise<void> {
    const workers = await queue.getWorkersCount();
    if (workers === 0)
      sayOnce(
        "note",
        `waiting for a worker; start one with 'midend worker --redis=${shownUrl(url)}'`,
      );
    else if (refusal && workers <= refusers.size && Date.now() - refusal.since > PATIENCE.refusals)
      throw new InputError({ message: `every worker refuses this search: ${refusal.reason}` });
  }

  return {
    async evaluate(tasks, deliver) {
      for (const indexes of chunksOf(tasks, 16))
        owed.add({ id: randomUUID(), indexes, failures: 0, notBefore: 0 });
      let [answered, reached] = [Date.now(), Date.now()];
      while (owed.size > 0 && !closed) {
        const arrived: [Owed, readonly Outcome[]][] = [];
        const attempts = await Promise.allSettled([
          ...[...owed].map(async (job) => {
            const outcomes = await askAfter(job, tasks);
            if (outcomes) arrived.push([job, outcomes]);
          }),
          Date.now() - answered > PATIENCE.silence && explainSilence(),
        ]);
        for (const [job, outcomes] of arrived) {
          owed.delete(job);
          job.indexes.forEach((index, i) => deliver(index, outcomes[i]!));
          [answered, refusal] = [Date.now(), undefined];
        }
        const errors = attempts.flatMap((each) => (each.status === "rejected" ? each.reason : []));
        const fatal = errors.find((error) => error instanceof InputError);
        if (fatal) throw fatal;
        const full = errors.find(isOutOfMemory);
        if (full) throw redisError(shownUrl(url), full);
        if (errors.length === 0) reached = Date.now();
        else if (Date.now() - reached > PATIENCE.redis) throw redisError(shownUrl(url), errors[0]);
        else if (!closed) sayOnce("warning", `lost Redis at ${shownUrl(url)}; waiting for it`);
        if (owed.size > 0) await sleep(Math.min(200, 2 + (Date.now() - answered) / 4));
      }
    },
    async close() {
      closed = true;
      await Promise.allSettled([...owed].map(({ id }) => queue.remove(id)));
      await queue.close().catch(() => {});
      connection.disconnect();
    },
  };
}
