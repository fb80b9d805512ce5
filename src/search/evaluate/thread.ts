/** What each thread of the pool runs. */
import { loadExtensions, type ExtensionFiles } from "./extensions.ts";
import { unpack, type Problem } from "./problem.ts";
import { Scorer, type Outcome, type Task } from "./scorer.ts";

export interface Request {
  readonly id: string;
  /** Sent only to a thread that has answered that it does not know `id`. */
  readonly setup?: { readonly problem: Problem; readonly files: ExtensionFiles };
  readonly tasks: readonly Task[];
}

let current: { id: string; scorer: Scorer } | undefined;

export default async function score({ id, setup, tasks }: Request): Promise<Outcome[] | "unknown"> {
  if (current?.id !== id) {
    if (!setup) return "unknown";
    const { problem, files } = setup;
    const { plugins, rules, objective } = await loadExtensions(files);
    const { parameters, flags, target, disable } = problem.options;
    const scorer = new Scorer(
      problem.programs.map((each) => ({ name: each.name, program: unpack(each) })),
      problem.objective === "custom" ? objective! : problem.objective,
      { parameters, flags, target, disable, plugins, rules },
      problem,
    );
    current = { id, scorer };
  }
  const { scorer } = current;
  return tasks.map((task) => scorer.score(task));
}
