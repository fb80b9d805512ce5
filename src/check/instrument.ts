/** Additions to a program that show what a run of it does. They are never printed or verified. */
import { builtinCallee } from "../../ir/builtins/index.ts";
import { cTypes, type DataLayout } from "../../ir/core/layout.ts";
import { make } from "../../ir/core/make.ts";
import {
  addressOf,
  declaredCallee,
  globalOf,
  isComponent,
  isVolatile,
  memory,
} from "../../ir/core/places.ts";
import type {
  BlockData,
  BlockId,
  FunctionDefinition,
  Program,
  Variable,
} from "../../ir/core/program.ts";
import {
  calleeName,
  hasSize,
  type Call,
  type Draft,
  type Statement,
} from "../../ir/core/statements.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { arrayOf, functionType, pointerTo, unqualified, voidType } from "../../ir/core/types.ts";
import { int, isPlace, isValue, type Place } from "../../ir/core/values.ts";
import { Builder } from "../../ir/function/builder.ts";
import type { Func } from "../../ir/function/func.ts";
import { commit, openFunction } from "../../ir/function/snapshot.ts";
import { paddingOf } from "./type-bytes.ts";

/** The functions that made-up function pointers point to. */
export const CALLBACKS: readonly string[] = ["midend_callback", "midend_other_callback"];

/** Each is called with the address of a place: before it is read, or after it is written. */
export const hooks = {
  volatileRead: "midend_volatile_read",
  volatileWrite: "midend_volatile_write",
  /** The store has left its padding unspecified. */
  paddedWrite: "midend_padded_write",
} as const;

/** Has a byte for each block, which becomes 1 when the block runs. */
export const MARKS = "midend_marks";

export interface Additions {
  readonly volatiles: boolean;
  /** It marks its blocks and tests each `.ASSUME`. */
  readonly isReference: boolean;
  readonly padding: boolean;
}

/** Instruments the forms of one program, each function once. */
export class Instrumenter {
  /** The program whose addresses all the forms keep. */
  readonly addresses: Program;
  readonly #original: Program;
  readonly #marks: Variable;
  readonly #slots = new Map<string, number>();
  readonly #done = new Map<string, WeakMap<FunctionDefinition, FunctionDefinition>>();

  constructor(original: Program) {
    this.#original = original;
    const blocks = original.functions.reduce((sum, each) => sum + each.blocks.length, 0);
    const type = arrayOf(cTypes(original.layout).unsignedChar, blocks * 4 + 1024);
    this.#marks = { name: MARKS, type, linkage: "external", attributes: [], defined: true };
    this.addresses = this.#withSymbols(original, original.functions);
  }

  instrument(program: Program, additions: Additions): Program {
    const key = JSON.stringify(additions);
    const done = this.#done.get(key) ?? this.#done.set(key, new WeakMap()).get(key)!;
    const functions = program.functions.map(
      (each) => done.get(each) ?? done.set(each, this.#body(each, program, additions)).get(each)!,
    );
    return this.#withSymbols(program, functions);
  }

  #withSymbols(program: Program, functions: readonly FunctionDefinition[]): Program {
    const { layout } = program;
    const type = functionType(cTypes(layout).int, [], { prototyped: false });
    const common = { linkage: "external", attributes: [] } as const;
    const declarations = [...CALLBACKS, ...Object.values(hooks)].map((name) => ({
      name,
      type,
      ...common,
    }));
    // A function that a variable mentions has the same address in every form.
    const holders = declarations.map((each): Variable => {
      const initializer = declaredCallee(each, layout);
      return {
        name: `${each.name}.address`,
        type: initializer.type,
        initializer,
        defined: true,
        ...common,
      };
    });
    // Made-up pointers may lead to another unit's variable that this form no longer mentions.
    const dropped = this.#original.variables.filter(
      ({ name, defined }) => !defined && !symbolsOf(program).variable(name),
    );
    return {
      ...program,
      functions,
      declarations: [...program.declarations, ...declarations],
      variables: [...program.variables, ...dropped, ...holders, this.#marks],
    };
  }

  #body(
    definition: FunctionDefinition,
    program: Program,
    additions: Additions,
  ): FunctionDefinition {
    const { layout } = program;
    const { volatiles, isReference, padding } = additions;
    if (isReference) definition = withTestedAssumptions(definition, program);
    const landings = new Set(
      definition.blocks.flatMap(({ successors }) =>
        successors.flatMap(({ kind, to }) => (kind === "abnormal" ? [to] : [])),
      ),
    );
    return withStatements(definition, (block) => {
      const isPlain = !landings.has(block.id) && block.statements.some(hasSize);
      const drafts = isReference && isPlain ? this.#mark(definition.name, block.id, layout) : [];
      const leavesAbnormally = block.successors.some(
        ({ kind }) => kind === "abnormal" || kind === "eh",
      );
      for (const each of block.statements) {
        const moves = volatiles && ["load", "store", "call"].includes(each.kind);
        for (const source of moves ? each.operands : [])
          if (isPlace(source) && isVolatile(source))
            drafts.push(hookCall(hooks.volatileRead, source, layout));
        drafts.push(each);
        const writes =
          each.kind === "store" || (each.kind === "call" && !each.tail && !leavesAbnormally);
        if (!writes || !each.lhs || each.lhs.kind === "ssa") continue;
        if (padding && paddingOf(each.lhs.type) && addressable(each.lhs) === each.lhs)
          drafts.push(hookCall(hooks.paddedWrite, each.lhs, layout));
        if (moves && isVolatile(each.lhs))
          drafts.push(hookCall(hooks.volatileWrite, each.lhs, layout));
      }
      return drafts;
    });
  }

  #mark(name: string, block: BlockId, layout: DataLayout): Draft[] {
    const key = `${block} ${name}`;
    if (!this.#slots.has(key) && this.#slots.size < this.#marks.type.size)
      this.#slots.set(key, this.#slots.size);
    const slot = this.#slots.get(key);
    if (slot === undefined) return [];
    const byte = cTypes(layout).unsignedChar;
    const marks = addressOf(globalOf(this.#marks), layout);
    return [make.store(memory(byte, marks, slot, pointerTo(byte, layout)), int(byte, 1))];
  }

  /** A block's byte of `MARKS`. One that is empty, or that `longjmp` lands in, has none. */
  markOf(name: string, block: BlockId): number | undefined {
    return this.#slots.get(`${block} ${name}`);
  }
}

/** A function with other statements in its blocks; itself, if they are the same. */
export function withStatements(
  definition: FunctionDefinition,
  statementsOf: (block: BlockData) => readonly Draft[],
): FunctionDefinition {
  let next = definition.limits.statement;
  const blocks = definition.blocks.map((block) => {
    const drafts = statementsOf(block);
    const { statements } = block;
    if (drafts.length === statements.length && drafts.every((each, i) => each === statements[i]))
      return block;
    const own = new Set<Draft>(statements);
    const numbered = drafts.map((each) => (own.has(each) ? each : { ...each, id: next++ }));
    return { ...block, statements: numbered as Statement[] };
  });
  if (blocks.every((block, i) => block === definition.blocks[i])) return definition;
  return { ...definition, blocks, limits: { ...definition.limits, statement: next } };
}

/** The place, or for a bit-field the smallest around it that has an address. */
function addressable(place: Place): Place {
  let whole = place;
  for (let part = place; isComponent(part); part = part.base)
    if (part.kind === "bits" || (part.kind === "field" && part.field.bitField)) whole = part.base;
  return whole;
}

function hookCall(name: string, place: Place, layout: DataLayout): Draft<Call> {
  const address = addressOf(addressable(place), layout);
  const type = functionType(voidType, [address.type]);
  return make.call(undefined, declaredCallee({ name, type }, layout), address);
}

function withTestedAssumptions(
  definition: FunctionDefinition,
  program: Program,
): FunctionDefinition {
  const isAssumption = (each: Statement): each is Call =>
    each.kind === "call" && calleeName(each) === ".ASSUME";
  if (!definition.blocks.some(({ statements }) => statements.some(isAssumption))) return definition;
  const fn = openFunction(definition, symbolsOf(program));
  for (const each of [...fn.statements()].filter(isAssumption)) testAssumption(fn, each);
  return commit(fn);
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
