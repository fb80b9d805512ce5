/** Looks for the ordering of passes that gives programs the lowest score. */
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { InputError, UsageError, type Report } from "../../ir/support/diagnostic.ts";
import type { Program } from "../../ir/core/program.ts";
import type { Pass } from "../../passes/pass.ts";
import { cacheFolder } from "../gcc/plugin-cache.ts";
import { CheckError } from "../manager/errors.ts";
import type { OptimizeOptions } from "../manager/options.ts";
import { FOR_SIZE, Plan } from "../manager/plan.ts";
import { formatEdits, listEdits, passesOfEdits } from "../manager/pipeline-edits.ts";
import { slotsTakenBy } from "../manager/plugin-notes.ts";
import { Random } from "../../ir/support/random.ts";
import { DEFAULT_CACHE_MEGABYTES } from "./cache/space.ts";
import { Checkpoint } from "./checkpoint.ts";
import { identityOf, loadExtensions, type ExtensionFiles } from "./evaluate/extensions.ts";
import { FORMAT_VERSION, pack, sha256, type Problem } from "./evaluate/problem.ts";
import { inThisThread, Scorer, type Evaluator, type Scored } from "./evaluate/scorer.ts";
import { Ledger } from "./ledger.ts";
import { portable, namedPrograms, type NamedProgram } from "./objective.ts";
import type { SearchOptions, SearchResult } from "./options.ts";
import { strategies, type Coverage, type Ordering } from "./strategies.ts";

export async function search(
  given: Program | readonly NamedProgram[],
  options: SearchOptions = {},
): Promise<SearchResult> {
  const started = performance.now();
  const programs = namedPrograms(given);
  const { strategy = "genetic", budget = 500, seed = 1, files = {}, holdout = [] } = options;
  const { parameters, flags, target, disable, entry, args, stdin, maxSteps, signal } = options;
  const report = options.report ?? ((): void => {});
  checkOptions(programs, options);

  const loaded = await loadExtensions(files);
  const objective = loaded.objective ?? options.objective ?? "size";
  const edits = listEdits(options);
  const inThisThreadOnly = [...new Set([...(options.plugins ?? []), ...passesOfEdits(edits)])];
  const plugins = [...loaded.plugins, ...inThisThreadOnly];
  const passOptions = { parameters, flags, target, disable, plugins, rules: loaded.rules };
  const problem: Problem = {
    programs: programs.map(({ name, program }) => pack(name, program)),
    objective: typeof objective === "string" ? objective : "custom",
    options: { parameters, flags, target, disable },
    execution: { entry, args, maxSteps, stdin: portable(stdin) },
    timeLimit: options.timeLimit ?? 60,
    cacheMegabytes: options.cacheMegabytes ?? DEFAULT_CACHE_MEGABYTES,
  };
  const { program: first } = programs[0]!;
  const pool = poolOf(first, passOptions, options.pool);
  const forSize = options.optimizeSize ?? false;

  // What is reported comes from the manager itself, on the programs as they were given.
  const plain = (some: readonly NamedProgram[]): Scorer =>
    new Scorer(some, objective, passOptions, { ...problem, cacheMegabytes: 0 });
  const referee = plain(programs);
  const examiner = holdout.length > 0 ? plain(holdout) : undefined;
  for (const { judge } of examiner?.subjects ?? []) judge.require(objective);
  const { baseline: level = forSize ? "Os" : "O2" } = options;
  const list = forSize && level !== "Os" ? `${FOR_SIZE},${level}`.replace(/,$/, "") : level;
  const baselinePasses = [list, ...formatEdits(edits)].join(" ");
  notePlugins(plugins, new Plan(first, { ...passOptions, passes: baselinePasses }), pool, report);
  const seeds = seedsOf(first, passOptions, baselinePasses, pool, options.pool === undefined);
  const baseline = scoreOrThrow(referee, baselinePasses, false);

  const checkpoint = openCheckpoint(problem, files, options, report);
  const evaluator = await evaluatorFor(
    problem,
    { ...options, plugins: inThisThreadOnly },
    report,
    () => inThisThread(new Scorer(programs, objective, passOptions, problem)),
  );
  const { onProgress, length } = options;
  const ledger = new Ledger({
    evaluator,
    budget,
    // Breeding decides for itself: what grows a function for speed can let another pass shrink it.
    forSize: forSize && strategy !== "genetic",
    checkpoint,
    signal,
    onProgress,
  });
  let coverage: Coverage;
  try {
    coverage = await strategies[strategy]({
      pool,
      length,
      seeds,
      random: new Random(seed),
      left: () => ledger.left,
      evaluate: (orderings) => ledger.evaluate(orderings),
    });
    if (options.trim !== false) await ledger.trim();
  } finally {
    await evaluator.close();
  }
  const interrupted = signal?.aborted ?? false;
  if (!interrupted && options.checkpoint === true) checkpoint?.remove();

  const claimed = ledger.leaders.at(-1)?.score;
  const best = confirm(ledger, referee, baselinePasses, report);
  const isProof = !interrupted && !ledger.timedOut && best.score === claimed;
  const unchecked = programs.filter(
    (_, i) => referee.subjects[i]!.judge.baseline.tried.length === 0,
  );
  for (const { name } of unchecked)
    report({ severity: "note", message: `nothing in '${name}' can be run, so it was not checked` });
  return {
    version: FORMAT_VERSION,
    objective: problem.objective,
    strategy,
    seed,
    evaluated: ledger.evaluated,
    resumed: ledger.resumed,
    seconds: Math.round(performance.now() - started) / 1000,
    baseline: { passes: baselinePasses, score: baseline.score },
    best: { passes: best.passes, score: best.score },
    checked: unchecked.length === 0,
    interrupted,
    optimal: isProof && coverage === "all",
    optimalUpTo: isProof && typeof coverage === "number" ? coverage : undefined,
    programs: sideBySide(programs, baseline, best),
    holdout:
      examiner && examine(examiner, holdout, baselinePasses, best.passes, ledger, programs.length),
    history: ledger.history,
    failed: ledger.failed,
    failures: [...ledger.failures.values()].map(({ fault, passes, message, program }) => ({
      fault,
      passes,
      message,
      program: program === undefined ? undefined : [...programs, ...holdout][program]!.name,
    })),
  };
}

function checkOptions(programs: readonly NamedProgram[], options: SearchOptions): void {
  const { strategy = "genetic", objective = "size", timeLimit = 1, disable = [] } = options;
  if (!Object.hasOwn(strategies, strategy))
    throw new UsageError(`the strategies are ${Object.keys(strategies).join(", ")}`);
  if (typeof objective !== "function" && objective !== "size" && objective !== "steps")
    throw new UsageError("the objective is size, steps or a function");
  for (const name of ["budget", "length", "jobs"] as const) {
    const value = options[name] ?? 1;
    if (!Number.isSafeInteger(value) || value < 1)
      throw new UsageError(`--${name} needs a whole number, 1 or more`);
  }
  if (!(timeLimit > 0 && timeLimit <= 1e6))
    throw new UsageError("--time-limit needs seconds, above 0 and at most a million");
  const annotated = programs.some(({ program }) => program.functions.some((f) => f.startwith));
  if (strategy === "exhaustive" && (annotated || disable.some((each) => /\d(=|$)/.test(each)))) {
    throw new UsageError(
      "an exhaustive search needs passes to act alike wherever they stand; remove 'startwith' and flags that disable a numbered instance",
    );
  }
}

function poolOf(program: Program, options: OptimizeOptions, wanted?: readonly string[]): string[] {
  const { passes } = new Plan(program, { ...options, passes: [] });
  const names = [...new Set(wanted ?? [...passes.keys()].sort())];
  if (names.length === 0) throw new UsageError("--pool names no pass");
  const properties = [...passes.values()].flatMap((pass) => pass.requires ?? []);
  const runs = (name: string): boolean =>
    new Plan(program, { ...options, properties, passes: [name] }).instances.some(
      (each) => !each.off,
    );
  return names.filter((name) => runs(name) || wanted);
}

function notePlugins(
  plugins: readonly Pass[],
  baseline: Plan,
  pool: readonly string[],
  report: Report,
): void {
  const note = (message: string): void => report({ severity: "note", message });
  for (const pass of plugins) {
    const subject = `the plugin's pass '${pass.name}'`;
    const slots = slotsTakenBy(pass, baseline).map(({ name }) => name);
    const runs = pool.includes(pass.name) || baseline.instances.some((each) => each.pass === pass);
    if (slots.length > 0)
      note(`the baseline runs ${subject} at ${slots.join(", ")}; rename it to keep it out`);
    else if (!runs) note(`${subject} does not run; add it to --pool`);
  }
}

/** The passes of an ordering that run, one by one. */
function flatten(program: Program, options: OptimizeOptions, passes: string): string[] {
  const plan = new Plan(program, { ...options, passes });
  const names = plan.instances.flatMap(({ pass, off }) => (pass && !off ? pass.name : []));
  return plan.options.optimizeSize ? [FOR_SIZE, ...names] : names;
}

function seedsOf(
  program: Program,
  options: OptimizeOptions,
  baseline: string,
  pool: readonly string[],
  isOpen: boolean,
): Ordering[] {
  const seeds = [baseline, "Os", "O2", "O1"].map((passes) =>
    flatten(program, options, passes).filter(
      (name) => isOpen || name === FOR_SIZE || pool.includes(name),
    ),
  );
  return [...new Map(seeds.map((seed) => [seed.join(), seed])).values()];
}

function openCheckpoint(
  problem: Problem,
  files: ExtensionFiles,
  { checkpoint, resume, strategy, seed, pool, length }: SearchOptions,
  report: Report,
): Checkpoint | undefined {
  if (!checkpoint && resume) throw new UsageError("there is no checkpoint to resume from");
  if (!checkpoint) return undefined;
  const { programs, objective, options, execution } = problem;
  const digest = sha256(
    JSON.stringify([programs, objective, options, execution, identityOf(files)]),
  );
  if (checkpoint !== true) return new Checkpoint(checkpoint, digest, resume ? "resume" : "create");
  const name = sha256(JSON.stringify([digest, strategy, seed, pool, length])).slice(0, 24);
  const path = join(cacheFolder(), "search", `${name}.jsonl`);
  try {
    return new Checkpoint(path, digest, resume ? "resume" : "replace");
  } catch (error) {
    if (resume || !(error instanceof InputError)) throw error;
    report({ severity: "warning", message: `no checkpoint is kept: ${error.diagnostic.message}` });
    return undefined;
  }
}

async function evaluatorFor(
  problem: Problem,
  { plugins = [], objective, redis, jobs, files = {} }: SearchOptions,
  report: Report,
  here: () => Evaluator,
): Promise<Evaluator> {
  if (plugins.length > 0 || typeof objective === "function") {
    if (redis === undefined && (jobs ?? 1) === 1) return here();
    throw new UsageError("threads and workers load passes and objectives from 'files' only");
  }
  if (redis !== undefined)
    return (await import("./evaluate/queue.ts")).onWorkers(
      problem,
      identityOf(files),
      redis,
      report,
    );
  const count = jobs ?? Math.min(8, availableParallelism());
  return (await import("./evaluate/threads.ts")).onThreads(problem, files, count);
}

function scoreOrThrow(scorer: Scorer, passes: string, check: boolean): Scored {
  const outcome = scorer.score({ passes, check });
  if ("score" in outcome) return outcome;
  throw new CheckError(`the ordering '${passes}' cannot be scored: ${outcome.message}`);
}

/** The last leader that the manager, with its verifier and no cache, bears out. */
function confirm(
  ledger: Ledger,
  referee: Scorer,
  baseline: string,
  report: Report,
): Scored & { passes: string } {
  for (const { ordering, score } of ledger.leaders.toReversed()) {
    const passes = ledger.text(ordering);
    const outcome = referee.score({ passes, check: true });
    if ("fault" in outcome) ledger.fail(passes, outcome);
    else {
      if (outcome.score !== score) {
        const message = `the best ordering scored ${score} in the search and ${outcome.score} on its own; a pass or the objective depends on more than it is given`;
        report({ severity: "warning", message });
      }
      return { ...outcome, passes };
    }
  }
  report({ severity: "warning", message: "no ordering got a score, so the baseline stands" });
  return { ...scoreOrThrow(referee, baseline, true), passes: baseline };
}

function sideBySide(
  programs: readonly NamedProgram[],
  baseline: Scored,
  best: Scored | undefined,
): SearchResult["programs"] {
  return programs.map(({ name }, i) => ({
    name,
    baseline: baseline.scores[i]!,
    best: best?.scores[i] ?? null,
  }));
}

function examine(
  examiner: Scorer,
  holdout: readonly NamedProgram[],
  baseline: string,
  best: string,
  ledger: Ledger,
  firstIndex: number,
): SearchResult["programs"] {
  const outcome = examiner.score({ passes: best, check: true });
  if ("fault" in outcome) ledger.fail(best, { ...outcome, program: firstIndex + outcome.program! });
  const scored = "fault" in outcome ? undefined : outcome;
  return sideBySide(holdout, scoreOrThrow(examiner, baseline, false), scored);
}
