/** Z3, which is loaded when the first question needs it. */
import type { Model, SmtTerm } from "./terms.ts";

type Evaluate = (script: string) => string;

let loaded: Promise<(use: (evaluate: Evaluate) => void) => void> | undefined;

async function load(): NonNullable<typeof loaded> {
  const { init } = await import("z3-solver");
  const { Z3, em } = await init();
  // A context of its own for each question keeps the answer independent of the ones before.
  return (use) => {
    const configuration = Z3.mk_config();
    const context = Z3.mk_context(configuration);
    Z3.del_config(configuration);
    // The package's own wrapper of this call starts a thread each time.
    use((script) =>
      em.ccall("Z3_eval_smtlib2_string", "string", ["number", "string"], [context, script]),
    );
    Z3.del_context(context);
  };
}

/** `effort` is in Z3's own units of work, which do not depend on the machine or its load. */
export async function askZ3(
  script: string,
  tactic: string,
  effort: number,
  variables: readonly SmtTerm[],
): Promise<Model | "impossible" | undefined> {
  let answer: Model | "impossible" | undefined;
  (await (loaded ??= load()))((evaluate) => {
    const faults = evaluate(script).trim();
    if (faults) throw new Error(`Z3 did not take a question: ${faults}`);
    const verdict = evaluate(`(set-option :rlimit ${effort}) (check-sat-using ${tactic})`).trim();
    evaluate("(set-option :rlimit 0)");
    if (verdict === "unsat") answer = "impossible";
    if (verdict !== "sat") return;
    const valueOf = ({ id, bits }: SmtTerm): bigint =>
      BigInt.asUintN(bits, readNumber(evaluate(`(eval t${id} :completion true)`)));
    answer = new Map(variables.map((variable) => [variable, valueOf(variable)]));
  });
  return answer;
}

function readNumber(text: string): bigint {
  const digits = /#[xb][\da-f]+|\d+/.exec(text)?.[0].replace("#", "0");
  if (digits === undefined) return BigInt(text.includes("true"));
  return text.includes("-") ? -BigInt(digits) : BigInt(digits);
}
