/**
 * Replaces calls with the bodies of their callees, and removes the static functions that are left
 * without a use.
 *
 *     _2 = twice (x_1);      =>      _3 = x_1 * 2;
 *
 * The copy computes what the call did, and its locals are clobbered where it ends. Callees are
 * finished before their callers, and each statement's location records the calls that it replaced.
 *
 * GCC's counterparts are `einline` and `inline`. GCC picks calls from one queue for the whole
 * program, and also inlines recursion and parts of functions; we do neither.
 */
import {
  blockFrequencies,
  calleeName,
  callGraph,
  hasAttribute,
  SPECULATES_SHIFTS,
  symbolsOf,
} from "../../../ir/index.ts";
import type { Call, CallGraph, Func, FunctionDefinition } from "../../../ir/index.ts";
import {
  definePass,
  properties,
  type PassContext,
  type ProgramEditor,
  type ProgramPass,
} from "../../pass.ts";
import { whyNotInlinable } from "./legality.ts";
import { bodySize, costOf, sizeAtCall } from "./size.ts";
import { spliceCall } from "./splice.ts";
import { dropInlineOnlyBodies, removeUnused } from "./unused.ts";

const limits = { "large-function-insns": 2700, "large-function-growth": 100 };
const switches = [
  "inline",
  "inline-functions",
  "inline-small-functions",
  "inline-functions-called-once",
];

export const einline: ProgramPass = definePass({
  name: "einline",
  summary: "inline tiny and always_inline functions",
  flag: "early-inlining",
  switches,
  parameters: { ...limits, "early-inlining-insns": 6 },
  runOnProgram(editor, context) {
    inlineEverywhere(editor, context, (site) => {
      const limit = site.isCold ? 0 : context.parameter("early-inlining-insns");
      return site.growth() > limit
        ? "the code would grow by more than --param early-inlining-insns"
        : undefined;
    });
  },
});

export const inline: ProgramPass = definePass({
  name: "inline",
  summary: "inline small functions and those called once, and remove unused static ones",
  provides: [properties.afterInlining],
  switches,
  parameters: {
    ...limits,
    "max-inline-insns-single": 70,
    "max-inline-insns-auto": 15,
    "inline-unit-growth": 40,
    "large-unit-insns": 10_000,
  },
  runOnProgram(editor, context) {
    const unit = editor.program.functions.reduce((sum, each) => sum + bodySize(each), 0);
    let room =
      (Math.max(unit, context.parameter("large-unit-insns")) *
        context.parameter("inline-unit-growth")) /
      100;
    inlineEverywhere(editor, context, (site) => {
      const reason =
        whyNotSmall(site, context) ??
        (site.growth() > room ? "--param inline-unit-growth limit reached" : undefined);
      if (!reason) room -= site.growth();
      return reason;
    });
    if (context.options.flags["inline-functions-called-once"] !== false) {
      inlineEverywhere(editor, context, (site) => (site.isOnlyCall ? undefined : ""));
    }
    dropInlineOnlyBodies(editor);
  },
});

interface Site {
  readonly callee: FunctionDefinition;
  /** How often it runs for each run of the caller. */
  readonly frequency: number;
  /** Speed does not matter here, so the code should not grow. */
  readonly isCold: boolean;
  /** The callee goes away once this call is inlined. */
  readonly isOnlyCall: boolean;
  /** How many calls of a callee there are that goes away once all are inlined. */
  readonly allCalls: number | undefined;
  growth(): number;
}

/** Why a call should not be inlined; an empty reason is not worth telling. */
type Policy = (site: Site) => string | undefined;

/** As `--param inline-heuristics-hint-percent`: how much more a hot call may bring in. */
const HOT_FACTOR = 2;
const COLD_FREQUENCY = 0.001;
const DEEPEST_CHAIN = 8;

function whyNotSmall(
  { callee, growth, isCold, frequency, allCalls }: Site,
  { parameter, options }: PassContext,
): string | undefined {
  if (
    growth() <= 0 ||
    (allCalls !== undefined && allCalls > 1 && growth() * allCalls <= bodySize(callee))
  )
    return undefined;
  if (isCold) return "call is unlikely and code size would grow";
  const declared = hasAttribute(callee, "inline");
  if (
    !declared &&
    (options.flags["inline-functions"] === false ||
      options.flags["inline-small-functions"] === false)
  ) {
    return "function not declared inline and code size would grow";
  }
  const name = declared ? "max-inline-insns-single" : "max-inline-insns-auto";
  const factor =
    (frequency > 1 ? HOT_FACTOR : 1) * (hasAttribute(callee, "hot") ? 2 * HOT_FACTOR : 1);
  return growth() > parameter(name) * factor ? `--param ${name} limit reached` : undefined;
}

function inlineEverywhere(editor: ProgramEditor, context: PassContext, policy: Policy): void {
  removeUnused(editor, context);
  const graph = callGraph(editor.program);
  const symbols = symbolsOf(editor.program);
  for (const name of graph.bottomUp.flat()) {
    if (!graph.callees(name).some((callee) => symbols.definition(callee))) continue;
    editor.edit(name, (fn, inFunction) => inlineInto(fn, inFunction, graph, policy));
  }
  removeUnused(editor, context);
}

function inlineInto(fn: Func, context: PassContext, graph: CallGraph, policy: Policy): void {
  const { dump, count, optimized, missed, allow, parameter, options } = context;
  const frequencies = blockFrequencies(fn);
  const pending: { call: Call; frequency: number; chain: readonly string[] }[] = [];
  let size = 0;
  for (const statement of fn.statements()) {
    size += costOf(statement);
    if (statement.kind === "call")
      pending.push({
        call: statement,
        frequency: frequencies[fn.blockOf(statement).id]!,
        chain: [],
      });
  }
  let largest = size;

  // The last call goes first, so that splitting its block moves few statements.
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { frequency, chain } = next;
    const call = fn.current(next.call) as Call;
    const name = calleeName(call);
    const callee = name === undefined ? undefined : fn.program.definition(name);
    if (name === undefined || !callee) continue;

    const whyUnwanted = (): string | undefined => {
      if (hasAttribute(callee, "always_inline")) return undefined;
      if (options.flags.inline === false) return "-fno-inline";
      if (hasAttribute(fn.header, "flatten")) return undefined;
      if (chain.length >= DEEPEST_CHAIN) return "inlined calls are nested too deeply";
      const limit = Math.max(
        parameter("large-function-insns"),
        Math.max(largest, bodySize(callee)) * (1 + parameter("large-function-growth") / 100),
      );
      if (size + bodySize(callee) > limit) return "--param large-function-growth limit reached";
      const allCalls =
        graph.hasUnknownCallers(name) || chain.length > 0 ? undefined : graph.callCount(name);
      const isCold =
        options.optimizeSize ||
        frequency < COLD_FREQUENCY ||
        [callee, fn.header].some((each) => hasAttribute(each, "cold"));
      const growth = (): number => sizeAtCall(callee, call, fn.program) - costOf(call);
      return policy({ callee, frequency, isCold, isOnlyCall: allCalls === 1, allCalls, growth });
    };
    const recurs = chain.includes(name) || graph.inOneCycle(name, name);
    const reason = recurs
      ? "recursive inlining"
      : (whyNotInlinable(fn, call, callee) ?? whyUnwanted());
    if (reason) missed(call)`not inlinable: ${fn.name} -> ${name}, ${reason}`;
    if (reason !== undefined || !allow(call)) continue;

    optimized(call)`Inlining ${name} into ${fn.name}.`;
    dump.detail`  in place of ${call}`;
    count("Calls inlined");
    if (hasAttribute(callee, SPECULATES_SHIFTS) && !hasAttribute(fn.header, SPECULATES_SHIFTS)) {
      fn.setHeader({
        attributes: [...fn.header.attributes, { name: SPECULATES_SHIFTS, arguments: [] }],
      });
    }
    size += bodySize(callee) - costOf(call);
    largest = Math.max(largest, bodySize(callee));
    // The arguments may have made a call of the copy direct, or its callee smaller.
    for (const inner of spliceCall(fn, call, callee))
      pending.push({ call: inner, frequency, chain: [...chain, name] });
  }
}
