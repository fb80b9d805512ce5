/** What a search and its workers agree on, and how both reach Redis. */
import { Redis, type RedisOptions } from "ioredis";
import { InputError, UsageError } from "../../../ir/support/diagnostic.ts";
import type { Identity } from "./extensions.ts";
import type { Outcome, Task } from "./scorer.ts";

export const QUEUE = "midend-search";

export interface JobData {
  readonly identity: Identity;
  /** A `Problem` as JSON, deflated, in base 64. */
  readonly problem: string;
  readonly tasks: readonly Task[];
}

export type Reply =
  { readonly outcomes: readonly Outcome[] } | { readonly refused: string; readonly worker: string };

/** The URL without user and password: the only form that a message may show. */
export function shownUrl(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  // An unescaped '/', '?' or '#' in a password would make a part of it the host.
  const isPlain =
    parsed && /^(\/\d*)?$/.test(parsed.pathname) && !/@/.test(parsed.search + parsed.hash);
  if (
    !isPlain ||
    !/^rediss?:$/.test(parsed.protocol) ||
    !parsed.hostname ||
    /%(?![\da-f]{2})/i.test(url)
  ) {
    throw new UsageError(
      "--redis takes redis://[[USER]:PASSWORD@]HOST[:PORT][/DB] or rediss://…, with the password percent-encoded",
    );
  }
  return `${parsed.protocol}//${parsed.host}${parsed.pathname}`;
}

/** Fails at once if Redis is not there. Later, the connection comes back whenever Redis does. */
export async function connect(url: string, options: RedisOptions): Promise<Redis> {
  const shown = shownUrl(url);
  const redis = new Redis(url, {
    ...options,
    lazyConnect: true,
    retryStrategy: (attempt) => Math.min(attempt * 100, 1000),
  } as RedisOptions & { replyMapping?: never });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error("it does not answer")), 10_000);
      redis.on("error", reject);
      redis.connect().then(() => redis.ping().then(resolve, reject), reject);
    });
    return redis;
  } catch (error) {
    redis.disconnect();
    throw redisError(shown, error);
  } finally {
    clearTimeout(timer);
  }
}

/** Redis answers `OOM command not allowed…` once it has reached its `maxmemory`. */
export function isOutOfMemory(error: unknown): boolean {
  return /\bOOM command not allowed/.test((error as Error | undefined)?.message ?? "");
}

export function redisError(shown: string, error: unknown): InputError {
  if (isOutOfMemory(error)) {
    return new InputError({
      message: `Redis at ${shown} is out of memory`,
      notes: [{ message: "raise its maxmemory or free some keys, then go on with --resume" }],
    });
  }
  const { message, code } = error as NodeJS.ErrnoException;
  return new InputError({
    message: `cannot reach Redis at ${shown}: ${message || code}`,
    notes: [{ message: "check that redis-server runs there, and the password in --redis" }],
  });
}
