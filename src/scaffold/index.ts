/** `midend new`: a folder with a pass and its tests. */
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError, UsageError } from "../../ir/support/diagnostic.ts";
import { didYouMean } from "../../ir/support/suggest.ts";
import { builtinPasses, levelEntries, unoptimizedWarnings } from "../../passes/pipeline.ts";
import { errorCode, fileError } from "../io/files.ts";
import { whyNotPassName } from "../manager/plan.ts";
import { copyOfPass, type Sources } from "./copy-pass.ts";
import { directiveTest, freshPass, freshTest, testOfCopy } from "./templates.ts";

export interface NewPassOptions {
  /** The built-in pass to copy. Without it, the pass is a small example. */
  readonly from?: string | undefined;
}

/** Makes `folder`, which must not exist, with a pass that is named after it. Gives the files. */
export function newPass(folder: string, { from }: NewPassOptions = {}): string[] {
  const name = basename(folder);
  const objection = whyNotPassName(name);
  if (objection) throw new UsageError(objection);
  const sources = from === undefined ? fresh(name) : copied(name, from);
  try {
    mkdirSync(folder);
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw fileError("make the folder", folder, error);
    throw new InputError({
      message: `'${folder}' exists already; choose another name, or move it away`,
    });
  }
  try {
    for (const [file, text] of sources) writeFileSync(join(folder, file), text);
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw fileError("write to", folder, error);
  }
  return [...sources.keys()].map((file) => join(folder, file));
}

function fresh(name: string): Sources {
  const identifier = identifiersFor(name)[0]!;
  const scans = [`scan-tree-dump "x_\\\\d+\\\\(D\\\\) \\\\+ x_" "${name}"`];
  return new Map([
    ["index.ts", freshPass(name, identifier)],
    ["index.test.ts", freshTest(identifier)],
    ["test.gimple", directiveTest(`--passes=${name} -fdump-tree-${name}`, scans)],
  ]);
}

function copied(name: string, from: string): Sources {
  const names = builtinPasses.map((pass) => pass.name);
  if (!names.includes(from)) {
    const bare = from.replace(/\d+$/, "");
    const mend = names.includes(bare)
      ? `; it is an instance of '${bare}'`
      : didYouMean(from, names);
    throw new UsageError(
      `--from: there is no built-in pass '${from}'${mend || "; 'midend passes' lists them"}`,
    );
  }
  const { sources, identifier } = copyOfPass(from, name, identifiersFor(name));
  const pipeline = levelEntries("O2").some(({ pass }) => pass === from)
    ? "O2"
    : unoptimizedWarnings;
  return sources
    .set("index.test.ts", testOfCopy(identifier, from, pipeline))
    .set("test.gimple", directiveTest(`--passes=${pipeline} --replace=${from}:${name}`, []));
}

/** Words of JavaScript, and names that the templates use. */
const TAKEN = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval
   export extends false finally for function if implements import in instanceof interface let new
   null package private protected public return static super switch this throw true try typeof
   undefined var void while with yield c definePass edits expect it make optimize print
   program result`.split(/\s+/),
);

/** What to export `my-pass` as, best first. */
function identifiersFor(name: string): string[] {
  const camel = name.replace(/-+(.?)/g, (_, next: string) => next.toUpperCase());
  return [camel, `${camel}Pass`, `${camel}Copy`].filter((each) => !TAKEN.has(each));
}
