/** Lets a pass edit one function, then cleans up and verifies the result. */
import { formatLocation } from "../../ir/core/location.ts";
import type { NewSymbols } from "../../ir/core/program-edits.ts";
import type { FunctionDefinition } from "../../ir/core/program.ts";
import type { Symbols } from "../../ir/core/symbols.ts";
import type { Func } from "../../ir/function/func.ts";
import { commit, openFunction, wasEdited } from "../../ir/function/snapshot.ts";
import { InputError, UsageError } from "../../ir/support/diagnostic.ts";
import { formatStatement } from "../../ir/text/dump/print/format.ts";
import { cleanUp } from "../../ir/transform/cleanup.ts";
import { findFault, type Fault } from "../../ir/verify/index.ts";
import type { PassContext } from "../../passes/pass.ts";
import { PassError } from "./errors.ts";
import { contextFor, type Journal, type PassRun } from "./journal.ts";
import { FunctionSink } from "./new-symbols.ts";

export interface EditedFunction {
  /** The very snapshot that was given, if nothing changed. */
  readonly definition: FunctionDefinition;
  /** What the pass added to the program for it. A function that did not change needs nothing new. */
  readonly added: NewSymbols | undefined;
}

export function editFunction(
  passRun: PassRun,
  journal: Journal,
  definition: FunctionDefinition,
  symbols: Symbols,
  edit: (fn: Func, context: PassContext) => void,
): EditedFunction {
  const fn = openFunction(definition, symbols);
  fn.settleOrderOfUses();
  const sink = new FunctionSink(fn);
  guard(passRun, fn.name, () => edit(fn, contextFor(passRun, journal, fn, sink)));
  if (!wasEdited(fn)) return { definition: commit(fn), added: undefined };
  let fault: Fault | undefined;
  try {
    cleanUp(fn);
    const result = commit(fn);
    fault = passRun.options.verify === false ? undefined : findFault(fn);
    if (!fault) return { definition: result, added: sink.added };
  } catch (cause) {
    // Cleanup and the verifier trust the shape of statements, which only the type checker holds.
    fault = attempt(() => findFault(fn));
    if (!fault)
      throw new PassError(passRun.instance, fn.name, "broke the IR", messageOf(cause), cause);
  }
  throw new PassError(passRun.instance, fn.name, "broke the IR", describeFault(fault));
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function describeFault({ message, statement, block, related }: Fault): string {
  const lines = [message];
  const predecessors = block?.predecessors.map((edge) => edge.from.id);
  const text = statement && attempt(() => formatStatement(statement, { predecessors }));
  const source = statement?.location ? ` (from ${formatLocation(statement.location)})` : "";
  if (text) lines.push(`  in <bb ${block?.id}>: ${text}${source}`);
  if (related)
    lines.push(`  ${related.message}: ${attempt(() => formatStatement(related.statement))}`);
  return lines.join("\n");
}

function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Runs a pass's own code, and blames the pass for what that throws. */
export function guard(passRun: PassRun, name: string | undefined, run: () => unknown): void {
  let returned: unknown;
  try {
    returned = run();
  } catch (cause) {
    if (cause instanceof PassError || cause instanceof InputError || cause instanceof UsageError)
      throw cause;
    throw new PassError(passRun.instance, name, "threw", messageOf(cause), cause);
  }
  if (returned instanceof Promise) {
    returned.catch(() => {});
    throw new PassError(
      passRun.instance,
      name,
      "returned a promise",
      "a pass must finish before it returns; drop 'async'",
    );
  }
}
