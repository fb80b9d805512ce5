/** The rules that a run uses. The built-in ones are read when the first is needed. */
import { InputError } from "../../ir/index.ts";
import { ruleFiles } from "./builtin/embedded.ts";
import { DecisionTree } from "./decision-tree.ts";
import { parseRules } from "./language/parse.ts";
import type { Rule } from "./rule.ts";

let parsed: readonly Rule[] | undefined;

/** The rules of `builtin/`, file by file. */
export function builtinRules(): readonly Rule[] {
  parsed ??= Object.entries(ruleFiles).flatMap(([file, text]) =>
    parseRules(text, {
      file,
      report: (diagnostic) => {
        throw new InputError(diagnostic);
      },
    }),
  );
  return parsed;
}

const trees = new WeakMap<readonly Rule[], DecisionTree>();

/** A list of rules has one tree, however many functions and passes use it. */
export function treeOf(rules: readonly Rule[]): DecisionTree {
  let tree = trees.get(rules);
  if (!tree) trees.set(rules, (tree = new DecisionTree(rules)));
  return tree;
}

/** The rules that a word of `--why` means: by name, `FILE:LINE` or file, with or without folders. */
export function rulesNamed(word: string, own: readonly Rule[] = []): Rule[] {
  const isPath = (path: string): boolean => path === word || path.endsWith(`/${word}`);
  const named = (rules: readonly Rule[]): Rule[] =>
    rules.filter(({ name, id, source }) => name === word || isPath(id) || isPath(source.file));
  const found = named(own);
  return found.length > 0 ? found : named(builtinRules());
}
