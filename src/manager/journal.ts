/** The context that a pass is given, and the record of what it says through it. */
import type { Program } from "../../ir/core/program.ts";
import type { Report } from "../../ir/support/diagnostic.ts";
import { Block, Edge } from "../../ir/function/block.ts";
import type { Func } from "../../ir/function/func.ts";
import type { Draft, Statement } from "../../ir/core/statements.ts";
import { formatOperand, formatStatement, formatType } from "../../ir/text/dump/print/format.ts";
import type { Type } from "../../ir/core/types.ts";
import type { Operand } from "../../ir/core/values.ts";
import type { DumpLine, Pass, PassContext, Printable } from "../../passes/pass.ts";
import type { DumpRequest } from "./dumps.ts";
import { addTable, addVariable, declareFunction, type SymbolSink } from "./new-symbols.ts";
import type { OptimizeOptions, Remark } from "./options.ts";
import type { Plan } from "./plan.ts";

/** What one pass said about one function. */
export interface Journal {
  readonly lines: string[];
  readonly counters: Map<string, number>;
}

export function newJournal(): Journal {
  return { lines: [], counters: new Map() };
}

export interface PassResult {
  readonly program: Program;
  /** One for each function that it ran on, and under no name for the program as a whole. */
  readonly journals: ReadonlyMap<string | undefined, Journal>;
}

/** What is the same for every function that an instance runs on. */
export interface PassRun {
  readonly instance: string;
  readonly pass: Pass;
  readonly plan: Plan;
  readonly options: OptimizeOptions;
  readonly dump: DumpRequest | undefined;
  readonly properties: ReadonlySet<string>;
  readonly report: Report;
}

const silent: DumpLine = () => {};

export function contextFor(
  passRun: PassRun,
  journal: Journal,
  fn: Func | undefined,
  sink: SymbolSink,
): PassContext {
  const { instance, pass, plan, options, dump } = passRun;
  const render = (text: TemplateStringsArray | string, values: readonly Printable[]): string =>
    typeof text === "string"
      ? text
      : text.reduce((line, part, i) => line + show(values[i - 1]!, fn) + part);
  const write: DumpLine = (text, ...values) => void journal.lines.push(render(text, values));
  const wantsDetails = dump?.modifiers.has("details") ?? false;
  const onRemark = fn?.header.linkage === "inline-only" ? undefined : options.onRemark;
  const remark =
    (kind: Remark["kind"]) =>
    (at: Statement | undefined): DumpLine => {
      if (!wantsDetails && !onRemark) return silent;
      return (text, ...values) => {
        const message = render(text, values);
        if (wantsDetails) journal.lines.push(message);
        onRemark?.({
          kind,
          instance,
          pass: pass.name,
          function: fn?.name,
          location: at?.location ?? fn?.header.location,
          message,
        });
      };
    };
  return {
    dump: {
      line: dump ? write : silent,
      detail: wantsDetails ? write : silent,
      stat: dump?.modifiers.has("stats") ? write : silent,
      wantsDetails,
    },
    count(counter, by = 1) {
      if (by !== 0) journal.counters.set(counter, (journal.counters.get(counter) ?? 0) + by);
    },
    optimized: remark("optimized"),
    missed: remark("missed"),
    allow: (statement) => options.allow?.({ instance, function: fn?.name, statement }) ?? true,
    parameter(name) {
      const preset = pass.parameters?.[name];
      if (preset === undefined) throw new TypeError(`'${name}' is not among the pass's parameters`);
      return plan.parameters.get(name) ?? preset;
    },
    has: (property) => passRun.properties.has(property),
    isLastInstance: plan.lastInstances.get(pass) === instance,
    report: (diagnostic) =>
      passRun.report(diagnostic.option ? { ...diagnostic, pass: instance } : diagnostic),
    options: plan.options,
    addVariable: (name, type, initializer) => addVariable(sink, name, type, initializer),
    addTable: (name, values) => addTable(sink, name, values),
    declareFunction: (name, type, attributes) => declareFunction(sink, name, type, attributes),
  };
}

function show(value: Printable, fn: Func | undefined): string {
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Block) return String(value.id);
  if (value instanceof Edge) return `(${value.from.id}, ${value.to.id})`;
  if ("size" in value) return formatType(value as Type);
  if ("type" in value) return formatOperand(value as Operand);
  const placed = value.kind === "phi" && "id" in value && fn?.current(value as Statement);
  const predecessors =
    placed && fn ? fn.blockOf(placed).predecessors.map((edge) => edge.from.id) : undefined;
  return formatStatement((placed || value) as Draft, { predecessors });
}
