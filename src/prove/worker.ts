/** A process that proves the rules that it is sent, one at a time. */
import { parseRules, type Rule } from "../../passes/rules/index.ts";
import type { Proof, ProofOptions } from "./proof.ts";
import { Prover } from "./prove-rule.ts";

export interface Job extends ProofOptions {
  readonly file: string;
  readonly text: string;
  /** Where the rule starts in the text. */
  readonly start: number;
}

export type Reply =
  { readonly proof: Proof; readonly isFinal: boolean } | { readonly error: string };

/** How often the parent is told what is settled, in case it ends this process. */
const REPORT_EVERY_MS = 250;

const files = new Map<string, readonly Rule[]>();

async function work({ file, text, start, ...options }: Job): Promise<Reply> {
  const key = `${file}\n${text}`;
  if (!files.has(key)) files.set(key, parseRules(text, { file }));
  let reported = performance.now();
  const rule = files.get(key)!.find((each) => each.start === start)!;
  const prover: Prover = new Prover(rule, options, () => {
    if (performance.now() - reported < REPORT_EVERY_MS) return;
    reported = performance.now();
    process.send!({ proof: prover.proof(), isFinal: false } satisfies Reply);
  });
  return { proof: await prover.prove(), isFinal: true };
}

process.on("message", (job: Job) => {
  void work(job)
    .catch((error: unknown): Reply => ({ error: String(error) }))
    .then((reply) => process.send!(reply));
});
process.on("disconnect", () => process.exit());
