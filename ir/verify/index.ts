/** Checks all that passes rely on: the CFG against its branches, SSA form, and types. */
import { dominators } from "../analysis/dominators.ts";
import { whyNotInTailPosition } from "../analysis/tail-position.ts";
import type { Block, Slot } from "../function/block.ts";
import type { Func } from "../function/func.ts";
import { forEachDefinition, forEachUse } from "../core/operands.ts";
import { isTerminator, type Statement } from "../core/statements.ts";
import { bytes, table } from "../support/table.ts";
import { formatOperand } from "../text/dump/print/format.ts";
import type { SsaName } from "../core/values.ts";
import { edgeFault } from "./edges.ts";
import { typeFault } from "./statement-types.ts";

export interface Fault {
  readonly message: string;
  readonly block?: Block;
  readonly statement?: Statement;
  /** A second place, such as the definition that does not dominate a use. */
  readonly related?: { readonly statement: Statement; readonly message: string };
}

/** The first thing that is wrong with a function, or nothing. Unreachable blocks are allowed. */
export function findFault(fn: Func): Fault | undefined {
  for (const block of fn.blocks) {
    const message = edgeFault(fn, block);
    if (message) return { message, block, statement: block.last };
  }
  const slots = fn.allSlots();
  return definitionFault(fn, slots) ?? useFault(fn, slots) ?? statementFault(fn, slots);
}

const quoted = (name: SsaName): string => `'${formatOperand(name)}'`;

function definitionFault(fn: Func, slots: readonly Slot[]): Fault | undefined {
  const definers = table<Statement | "default">(fn.versionLimit);
  for (const name of fn.defaults.values()) {
    if (definers[name.version])
      return { message: `two default names have version ${name.version}` };
    definers[name.version] = "default";
  }
  let fault: Fault | undefined;
  let at: Slot;
  const define = (name: SsaName): void => {
    const { statement, block } = at;
    const first = name.isDefault ? "default" : definers[name.version];
    if (first === "default") {
      fault = {
        message: `${quoted(name)} has the version of a default name, which no statement may define`,
        statement,
        block,
      };
    } else if (first) {
      const related = { statement: first, message: "its first definition is here" };
      fault = {
        message: `${quoted(name)} is defined twice; give one of them a new version`,
        statement,
        block,
        related,
      };
    } else if (name.version >= fn.versionLimit) {
      fault = {
        message: `${quoted(name)} was made for another function; use newName`,
        statement,
        block,
      };
    }
    definers[name.version] = statement;
  };
  for (let i = 0; i < slots.length; i++) {
    at = slots[i]!;
    forEachDefinition(at.statement, define);
    if (fault) return fault;
  }
  return undefined;
}

function useFault(fn: Func, slots: readonly Slot[]): Fault | undefined {
  const tree = dominators(fn);
  let fault: Fault | undefined;
  let at: Slot;
  /** The block of the use, which for a phi is where the edge comes from. */
  let from: Block;
  const passed = bytes(fn.statementLimit);
  const reaches = (home: Slot): boolean =>
    home.block === from && at.statement.kind !== "phi"
      ? passed[home.statement.id] === 1
      : tree.dominates(home.block, from);
  const check = (name: SsaName): void => {
    const { statement, block } = at;
    const home = fn.definitions[name.version];
    const definition = home?.statement;
    if (
      name.isDefault ? fn.defaults.get(name.variable ?? name) !== name : !defines(definition, name)
    ) {
      fault ??= { message: `${quoted(name)} is used but never defined`, statement, block };
    } else if (!name.isDefault && !reaches(home!)) {
      if (tree.position(from) < 0) return;
      const where = statement.kind === "phi" ? `the edge from block ${from.id}` : "this use";
      fault ??= {
        message: `the definition of ${quoted(name)} does not dominate ${where}; move it up, or join its values with a phi`,
        statement,
        block,
        related: { statement: definition!, message: `${quoted(name)} is defined here` },
      };
    }
  };
  for (let i = 0; i < slots.length; i++) {
    at = slots[i]!;
    const { statement, block } = at;
    if (statement.kind !== "phi") {
      from = block;
      forEachUse(statement, check);
    } else if (statement.operands.length !== block.predecessors.length) {
      const message = `this phi has ${statement.operands.length} arguments for ${block.predecessors.length} edges`;
      return { message, statement, block };
    } else {
      for (const edge of block.predecessors) {
        const value = statement.operands[edge.index]!;
        from = edge.from;
        if (value.kind === "ssa") check(value);
      }
    }
    if (fault) return fault;
    passed[statement.id] = 1;
  }
  return undefined;
}

function defines(statement: Statement | undefined, name: SsaName): boolean {
  if (statement?.kind === "asm" || statement?.kind === "opaque")
    return statement.outputs.includes(name);
  return statement?.lhs === name;
}

function statementFault(fn: Func, slots: readonly Slot[]): Fault | undefined {
  for (let i = 0; i < slots.length; i++) {
    const slot = slots[i]!;
    const { statement, block } = slot;
    let message: string | undefined;
    if (slot.next && isTerminator(statement)) message = "a branch or return must end its block";
    // A phi that is in no snapshot can change in place, and a return depends on the function's type.
    else if (slot.verified !== statement || statement.kind === "return") {
      message = typeFault(fn, statement);
    }
    if (!message && statement.kind === "call" && statement.tail) {
      const reason = whyNotInTailPosition(fn, statement);
      if (reason) message = `this call is marked as a tail call, but ${reason}`;
    }
    if (message) return { message, statement, block };
    slot.verified = slot.owned ? undefined : statement;
  }
  return undefined;
}
