/** What a rule's own text says about the types on which it must be tried. */
import { integerOfWidth, x86_64 } from "../../ir/core/layout.ts";
import type { Type } from "../../ir/core/types.ts";
import { Frame } from "../../passes/rules/evaluate-c.ts";
import type { CExpression, Variant } from "../../passes/rules/rule.ts";
import { WIDEST_INTEGER } from "../../passes/rules/scope.ts";
import { Inapplicable } from "../../passes/rules/vocabulary/machine.ts";
import { Terms } from "../smt/terms.ts";
import type { Tree } from "./meaning.ts";
import { SymbolicHost } from "./symbolic-host.ts";
import { nodesOf, sameTypeClasses } from "./typings.ts";

/** Every object in a part of a rule, in the order of the text. */
function partsOf(part: unknown): Record<string, unknown>[] {
  if (typeof part !== "object" || part === null) return [];
  return [part as Record<string, unknown>, ...Object.values(part).flatMap(partsOf)];
}

const bodiesOf = ({ rule, guards }: Variant): unknown[] => [
  rule.body,
  ...guards.map(({ body }) => body),
];

/** The functions, macros, predicates and operators that a rule names, with spaces between them. */
export function wordsOf(variants: readonly Variant[]): string {
  const parts = partsOf([...new Set(variants.flatMap(bodiesOf))]);
  const words = [
    ...parts.flatMap(({ name, op, code }) => [name, op, code]),
    ...variants.flatMap(({ pattern, bindings }) => [
      ...bindings.values(),
      ...nodesOf(pattern).flatMap(({ op, predicates }) => [op, ...predicates]),
    ]),
  ];
  return [...new Set(words.filter((word) => typeof word === "string"))].join(" ");
}

const ASKS_WIDTH = /precision|TYPE_SIZE|TYPE_M(IN|AX)_VALUE|MODE|wi::m(in|ax)_value/i;

/** A test such as `precision % 2` changes at every width. The first few changes stand for all. */
const MOST_CHANGES = 4;
const OTHER_WIDTHS = [8, 32, 64];

/**
 * The widths, besides those `tried`, that a rule tells apart. Its tests of types are evaluated at
 * every width: `TYPE_PRECISION (type) * 3 > 60` gives 20 and 21, where the answer changes.
 */
export function widthsNamedBy(variants: readonly Variant[], tried: readonly number[]): number[] {
  const found = new Set<number>();
  const all = Array.from({ length: WIDEST_INTEGER }, (_, i) => i + 1);
  const scanned = new Set<string>();
  for (const variant of variants) {
    const { guards, pattern } = variant;
    for (const { body, bindings, prefix } of [
      { ...variant, ...variant.rule, prefix: "" },
      ...guards,
    ]) {
      const tests = testsOfWidth(body);
      const classOf = sameTypeClasses(nodesOf(pattern));
      const captures = new Map(
        [...classOf].flatMap(([node, index]) =>
          node.captures.map((name) => [name, index] as const),
        ),
      );
      const key = JSON.stringify([tests.map(({ start }) => start), [...captures].sort(), prefix]);
      if (tests.length === 0 || scanned.has(key)) continue;
      scanned.add(key);
      const host = new SymbolicHost(new Terms(), x86_64, () => {
        throw new Inapplicable("it depends on more than types");
      });
      const answers = (widthOf: (index: number) => number): string => {
        const typeOf = (name: string): Type =>
          integerOfWidth(widthOf(captures.get(name) ?? 0), false, x86_64);
        const leaf = (name: string): Tree => ({
          kind: "leaf",
          type: typeOf(prefix + name),
          lane: () => host.domain.variable(name, widthOf(captures.get(prefix + name) ?? 0)),
        });
        const frame = new Frame(host, typeOf(prefix), bindings, leaf);
        return tests.map((test) => answerTo(test, frame)).join();
      };
      const addNew = (answerAt: (width: number) => string): string[] => {
        const each = all.map(answerAt);
        const seen = new Set([...tried, ...found].map((width) => each[width - 1]));
        for (const width of all) if (seen.size < seen.add(each[width - 1]).size) found.add(width);
        return each;
      };
      const alike = addNew((width) => answers(() => width));
      const changes = all.filter((width) => width > 1 && alike[width - 1] !== alike[width - 2]);
      for (const width of changes.slice(0, MOST_CHANGES)) found.add(width - 1).add(width);
      const classes = new Set(classOf.values());
      for (const one of classes.size > 1 ? classes : [])
        for (const other of OTHER_WIDTHS)
          addNew((width) => answers((index) => (index === one ? width : other)));
    }
  }
  return [...found].filter((width) => !tried.includes(width)).sort((a, b) => a - b);
}

/** The assignments, and the expressions that ask for a width or use a variable that holds one. */
function testsOfWidth(body: unknown): CExpression[] {
  const holdsWidth = new Set<unknown>();
  const dependsOnWidth = (part: unknown): boolean =>
    partsOf(part).some(({ kind, name }) =>
      kind === "call" ? ASKS_WIDTH.test(String(name)) : kind === "variable" && holdsWidth.has(name),
    );
  const tests = partsOf(body).filter((part) => {
    const { kind, op, name } = part;
    if (kind === "assign" && dependsOnWidth(part)) holdsWidth.add(name);
    const isTest = kind === "call" || (kind === "binary" && op !== "&&" && op !== "||");
    return kind === "assign" || (isTest && dependsOnWidth(part));
  });
  return tests.some(dependsOnWidth) ? (tests as unknown as CExpression[]) : [];
}

function answerTo<T, V, B>(test: CExpression, frame: Frame<T, V, B>): boolean | undefined {
  try {
    return frame.holds(test);
  } catch (error) {
    if (error instanceof Inapplicable) return undefined;
    throw error;
  }
}
