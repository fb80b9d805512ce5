/** `--why`: gathers where rules fired and nearly fired in one run, and reports the closest misses. */
import { formatLocation, type Location } from "../../ir/core/location.ts";
import type { Statement } from "../../ir/core/statements.ts";
import type { Func } from "../../ir/function/func.ts";
import { UsageError, type Diagnostic, type Note } from "../../ir/support/diagnostic.ts";
import { didYouMean } from "../../ir/support/suggest.ts";
import { formatStatement } from "../../ir/text/dump/print/format.ts";
import type { NearMiss, RuleInquiry } from "../../passes/rules/inquiry.ts";
import { builtinRules, rulesNamed } from "../../passes/rules/rule-set.ts";
import { describeRule, type Rule } from "../../passes/rules/rule.ts";
import type { OptimizeOptions } from "../manager/options.ts";

const DEFAULT_LIMIT = 5;
const MOST_CAUSES = 3;

/** The complaint about a `--why` that names no rule. */
export function noSuchRule(word: string, own: readonly Rule[] = []): string {
  const known = [...own, ...builtinRules()].flatMap(({ id, name }) => (name ? [id, name] : [id]));
  const mend = didYouMean(word, known) || "; name one as FILE:LINE, or a whole file";
  return `--why: there is no rule '${word}'${mend}`;
}

/** Runs a pipeline, and then answers its `why`. It does so after a failure too. */
export function answeringWhy<R extends { readonly diagnostics: readonly Diagnostic[] }>(
  options: OptimizeOptions,
  run: (options: OptimizeOptions) => R,
): R {
  const { why, whyLimit = DEFAULT_LIMIT, report } = options;
  if (why === undefined) return run(options);
  if (!(whyLimit >= 0)) throw new UsageError(`whyLimit is a count or Infinity; ${whyLimit} is not`);
  const inquiry = new Inquiry(rulesNamed(why, options.rules));
  const onStart: OptimizeOptions["onStart"] = (start) => {
    inquiry.instance = start.instance;
    options.onStart?.(start);
  };
  let result: R | undefined;
  try {
    return (result = run({ ...options, inquiry, onStart }));
  } finally {
    const answer: Diagnostic[] =
      inquiry.rules.size > 0
        ? inquiry.answer(why, whyLimit, result !== undefined)
        : [{ severity: "warning", message: noSuchRule(why, options.rules) }];
    for (const diagnostic of answer) {
      if (report) report(diagnostic);
      else (result?.diagnostics as Diagnostic[] | undefined)?.push(diagnostic);
    }
  }
}

/** One place, as a pass saw it. */
interface Sighting {
  /** `'x_2 = a_1 * 5;' in 'f'` */
  readonly subject: string;
  readonly location: Location | undefined;
  readonly instance: string;
}

type Miss = Sighting & NearMiss;

/** What became of one rule, by place. */
interface Findings {
  readonly hits: Map<string, Sighting>;
  readonly misses: Map<string, Miss>;
}

class Inquiry implements RuleInquiry {
  readonly rules: ReadonlySet<Rule>;
  /** The one that is running. */
  instance = "";
  readonly #findings: ReadonlyMap<Rule, Findings>;

  constructor(rules: readonly Rule[]) {
    this.rules = new Set(rules);
    this.#findings = new Map(rules.map((rule) => [rule, { hits: new Map(), misses: new Map() }]));
  }

  applied(rule: Rule, fn: Func, statement: Statement | undefined): void {
    const { hits, misses } = this.#findings.get(rule)!;
    const place = placeOf(fn, statement);
    if (!hits.has(place)) hits.set(place, this.#sighting(fn, statement));
    misses.delete(place);
  }

  missed(rule: Rule, fn: Func, statement: Statement, miss: NearMiss): void {
    const { hits, misses } = this.#findings.get(rule)!;
    const place = placeOf(fn, statement);
    if (hits.has(place) || miss.nearness <= (misses.get(place)?.nearness ?? -1)) return;
    misses.set(place, { ...miss, ...this.#sighting(fn, statement) });
  }

  #sighting(fn: Func, statement: Statement | undefined): Sighting {
    const what = statement ? `'${formatStatement(statement)}'` : "an expression";
    const location = statement?.location ?? fn.header.location;
    return { subject: `${what} in '${fn.name}'`, location, instance: this.instance };
  }

  /** Rule by rule, with at most `limit` hits and as many misses of each. */
  answer(asked: string, limit: number, finished: boolean): Diagnostic[] {
    const seen = [...this.#findings].filter(([, { hits, misses }]) => hits.size + misses.size > 0);
    const notes = seen.flatMap(([rule, findings]) => notesOn(describeRule(rule), findings, limit));
    const unseen = this.rules.size - seen.length;
    if (unseen > 0 && finished) {
      const which =
        this.rules.size === 1
          ? `${describeRule([...this.rules][0]!)} applies`
          : `${unseen} of the ${this.rules.size} rules of ${asked} ${unseen === 1 ? "applies" : "apply"}`;
      notes.push({ message: `${which} nowhere, and no statement that was folded comes near` });
    }
    return notes.map((note) => ({ ...note, severity: "note" }));
  }
}

/** The same for a statement in every pass, and for the copies that inlining and threading make. */
function placeOf(fn: Func, statement: Statement | undefined): string {
  if (statement?.location?.column) return formatLocation(statement.location);
  return `${fn.name} ${statement?.lhs?.kind === "ssa" ? `_${statement.lhs.version}` : statement?.id}`;
}

function notesOn(
  rule: string,
  { hits, misses }: Findings,
  limit: number,
): Omit<Diagnostic, "severity">[] {
  const ranked = closestFirst([...misses.values()]);
  const explained = new Set<string>();
  const shownHits = [...hits.values()].slice(0, limit).map(({ subject, location, instance }) => ({
    message: `${rule} applies to ${subject} [${instance}]`,
    location,
  }));
  const shownMisses = ranked.slice(0, limit).map((miss) => {
    // The rule's own line is shown with the first miss that it causes.
    const notes = explained.has(miss.cause) ? undefined : miss.notes;
    explained.add(miss.cause);
    const message = `${rule} does not apply to ${miss.subject}: ${miss.reason} [${miss.instance}]`;
    return { message, location: miss.location, notes };
  });
  const leftOut = hits.size + misses.size - shownHits.length - shownMisses.length;
  if (leftOut === 0) return [...shownHits, ...shownMisses];
  const places = (count: number): string => `${count} ${count === 1 ? "place" : "places"}`;
  const message = `${rule} applies in ${places(hits.size)} and nearly does in ${misses.size}; to see the ${leftOut} left out, give --why-limit=N or --why-limit=all`;
  return [...shownHits, ...shownMisses, { message, notes: commonestCauses(ranked.slice(limit)) }];
}

/** Among misses that are equally close, each cause has its turn before one is repeated. */
function closestFirst(misses: readonly Miss[]): Miss[] {
  const counts = new Map<string, number>();
  return misses
    .map((miss) => ({ miss, turn: countIn(counts, `${miss.nearness} ${miss.cause}`) }))
    .sort((a, b) => b.miss.nearness - a.miss.nearness || a.turn - b.turn)
    .map(({ miss }) => miss);
}

function commonestCauses(misses: readonly Miss[]): Note[] {
  const counts = new Map<string, number>();
  for (const { cause } of misses) countIn(counts, cause);
  return [...counts]
    .sort(([, a], [, b]) => b - a)
    .slice(0, MOST_CAUSES)
    .map(([cause, count]) => ({ message: `in ${count} of those, ${cause}` }));
}

function countIn(counts: Map<string, number>, key: string): number {
  return counts.set(key, (counts.get(key) ?? 0) + 1).get(key)!;
}
