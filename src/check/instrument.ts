/** Additions to a program, for calling its functions on made-up arguments. */
import { printable } from "../../ir/core/printable.ts";
import { builtinCallee } from "../../ir/builtins/index.ts";
import { Builder } from "../../ir/function/builder.ts";
import type { Func } from "../../ir/function/func.ts";
import { commit, openFunction } from "../../ir/function/snapshot.ts";
import { cTypes } from "../../ir/core/layout.ts";
import { make } from "../../ir/core/make.ts";
import { addressOf, memory } from "../../ir/core/places.ts";
import type { Program } from "../../ir/core/program.ts";
import { calleeName, type Call, type Statement } from "../../ir/core/statements.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { arrayOf, functionType, pointerTo, unqualified } from "../../ir/core/types.ts";
import { int, isValue, type Global, type Place, type Value } from "../../ir/core/values.ts";

/** The function that a made-up function pointer points to. */
export const CALLBACK = "midend_callback";

/**
 * A variable that gets a copy of each result, and of the arguments of each external call, one to a
 * slot. Only in memory does it show from outside which bits are uninitialized.
 */
export const PROBE = { name: "midend_probe", slots: 16, slotSize: 256 } as const;

function remembered(change: (program: Program) => Program): (program: Program) => Program {
  const results = new WeakMap<Program, Program>();
  return (program) => results.get(program) ?? results.set(program, change(program)).get(program)!;
}

export const withCallback: (program: Program) => Program = remembered((program) => {
  const type = functionType(cTypes(program.layout).int, [], { prototyped: false });
  const callback = { name: CALLBACK, type, linkage: "external", attributes: [] } as const;
  return { ...program, declarations: [...program.declarations, callback] };
});

/** The original, with the probe filled and each `.ASSUME` tested. */
export const asReference: (program: Program) => Program = remembered((program) => {
  const type = arrayOf(cTypes(program.layout).unsignedChar, PROBE.slots * PROBE.slotSize);
  const probe: Global = printable({ kind: "global", type, name: PROBE.name });
  const functions = program.functions.map((definition) => {
    const fn = openFunction(definition, symbolsOf(program));
    for (const statement of fn.statements()) {
      if (statement.kind === "return") fillProbe(fn, probe, statement, statement.operands);
      if (statement.kind !== "call") continue;
      const name = calleeName(statement) ?? "";
      if (name === ".ASSUME") testAssumption(fn, statement);
      else if (!fn.program.definition(name)) fillProbe(fn, probe, statement, statement.operands);
    }
    return commit(fn);
  });
  const variable = {
    name: PROBE.name,
    type,
    linkage: "external",
    attributes: [],
    defined: true,
  } as const;
  return { ...withCallback(program), functions, variables: [...program.variables, variable] };
});

function fillProbe(
  fn: Func,
  probe: Global,
  before: Statement,
  operands: readonly (Value | Place)[],
): void {
  const anything = pointerTo(cTypes(fn.layout).char, fn.layout);
  operands.slice(0, PROBE.slots).forEach((operand, slot) => {
    const type = unqualified(operand.type);
    if (type.size === 0 || type.size > PROBE.slotSize) return;
    fn.insertBefore(
      before,
      make.store(
        memory(type, addressOf(probe, fn.layout), slot * PROBE.slotSize, anything),
        operand,
      ),
    );
  });
}

function testAssumption(fn: Func, assumption: Call): void {
  const [predicate, ...operands] = assumption.operands;
  const signature = predicate?.type.kind === "pointer" ? predicate.type.target : undefined;
  if (
    !predicate ||
    !isValue(predicate) ||
    signature?.kind !== "function" ||
    signature.result.kind !== "integer"
  )
    return;
  const block = fn.blockOf(assumption);
  const holds = fn.newName(unqualified(signature.result));
  fn.splitAfter(fn.replace(assumption, make.call(holds, predicate, ...operands)));
  fn.updateEdge(block.successors[0]!, { kind: "true" });
  fn.append(block, make.cond("ne", holds, int(signature.result, 0)));
  const broken = fn.addBlock(block);
  fn.addEdge(block, broken, { kind: "false" });
  new Builder(fn, { atEnd: broken }).add(
    make.call(undefined, builtinCallee("__builtin_unreachable", fn.layout)),
  );
}
