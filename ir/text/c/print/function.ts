/** One function as C: a variable for each SSA name, a label for each block, copies for the phis. */
import { builtinOf } from "../../../builtins/index.ts";
import type { Location } from "../../../core/location.ts";
import { walkOperand } from "../../../core/operands.ts";
import { isVolatile } from "../../../core/places.ts";
import type { BlockData, BlockId, FunctionDefinition, Semantics } from "../../../core/program.ts";
import { calleeName, type Call, type Statement, type Switch } from "../../../core/statements.ts";
import { isAggregate, isIntegerLike, sameType, type IntegerType } from "../../../core/types.ts";
import type { Local, SsaName } from "../../../core/values.ts";
import { argumentText, callText, prototypeText } from "./calls.ts";
import { integerText } from "./constants.ts";
import { sizeOf, valueText, type Scope } from "./memory.ts";
import { conditionText } from "./operations.ts";
import { asmText, statementText } from "./statements.ts";
import { declare, NotInC, unknownLayout, type CTypes } from "./types.ts";
import { Identifiers, type Unit } from "./unit.ts";

export class FunctionPrinter implements Scope {
  readonly unit: Unit;
  readonly types: CTypes;
  readonly semantics: Semantics;
  readonly keepsLocals: boolean;
  /** Of the statement being printed, for a message. */
  location: Location | undefined;
  hasTailCall = false;
  readonly #definition: FunctionDefinition;
  readonly #blocks: ReadonlyMap<BlockId, BlockData>;
  readonly #identifiers = new Identifiers<Local>();
  readonly #names = new Set<SsaName>();
  readonly #locals = new Set<Local>();
  /** The phis that are set through a second variable, since copies must not disturb each other. */
  readonly #shadowed = new Set<BlockId>();
  readonly #edgeIndexes = new Map<BlockData, Map<BlockId, number>>();
  readonly #lines: string[] = [];
  /** Tail calls stand after the scope of the locals, where GCC can see that those are dead. */
  readonly #tailCalls: string[] = [];

  constructor(unit: Unit, definition: FunctionDefinition) {
    const { blocks } = definition;
    this.unit = unit;
    this.types = unit.types;
    this.semantics = definition.semantics;
    this.location = definition.location;
    this.#definition = definition;
    this.#blocks = new Map(blocks.map((block) => [block.id, block]));
    this.keepsLocals = blocks.some(({ statements }) => statements.some(this.#returnsTwice));
    for (const { id, phis, successors } of blocks) {
      for (const { to, kind } of successors) {
        if (kind === "abnormal") this.#shadowed.add(to);
        else if (kind === "eh") throw new NotInC("it handles exceptions");
      }
      const results = new Set<unknown>(phis.map((phi) => phi.lhs));
      const clash = phis.some(({ lhs, operands }) =>
        operands.some((value) => value !== lhs && results.has(value)),
      );
      if (clash) this.#shadowed.add(id);
    }
  }

  name(name: SsaName): string {
    if (name.type.kind === "unknown") throw unknownLayout(name.type);
    this.#names.add(name);
    const stem = (name.variable?.name ?? name.hint ?? "").slice(0, 40).replace(/\W/g, "_");
    return `r${name.version}${stem && `_${stem}`}`;
  }

  local(local: Local): string {
    if (!this.#locals.has(local)) sizeOf(local.type);
    this.#locals.add(local);
    return this.#identifiers.of(local, "l", local.name);
  }

  label(owner: string, name: string): string {
    if (owner !== this.#definition.name) throw new NotInC("it uses a label of another function");
    return this.unit.label(owner, name);
  }

  /** `statics` are the definitions of variables that hold its labels. */
  print(identifier: string, statics: readonly string[]): string {
    const { parameters, blocks, type } = this.#definition;
    const parameterNames = parameters.map((parameter) => this.#declarator(parameter));
    const own = { ...type, parameters: parameters.map((each) => each.type), prototyped: true };
    const heading = prototypeText(this.types, own, identifier, parameterNames);
    for (const [i, block] of blocks.entries()) this.#block(block, blocks[i + 1]);

    const declarations = [...statics];
    // Even with -frounding-math, GCC merges and moves arithmetic across `fesetround`.
    const qualifier = this.keepsLocals || this.semantics.roundingMath ? "volatile " : "";
    const add = (name: SsaName, prefix: string, start: string): void => {
      const variable = `${qualifier}${prefix}${this.name(name)}${start};`;
      declarations.push(declare(this.types.of(name.type), variable));
    };
    const isParameter = new Set(parameters);
    for (const { phis } of blocks.filter(({ id }) => this.#shadowed.has(id))) {
      for (const { lhs } of phis) add(lhs, "next_", "");
    }
    for (const name of [...this.#names].toSorted((a, b) => a.version - b.version)) {
      const { variable, isDefault } = name;
      // An unset value may be copied and masked, which C does not allow, so it gets one.
      const unset = name.type.kind === "vector" ? "{ 0 }" : "0";
      const first = variable && isParameter.has(variable) ? this.local(variable) : unset;
      add(name, "", isDefault ? ` = ${first}` : "");
    }
    if (this.keepsLocals) declarations.push("volatile int returned_once = 0;");
    const locals = [...this.#locals].filter((local) => !isParameter.has(local));
    const body = [...locals.map((local) => this.#declareLocal(local)), ...this.#lines];
    const scoped = this.#tailCalls.length > 0 ? ["{", ...body, "}", ...this.#tailCalls] : body;
    const lines = [...declarations, ...scoped].map(
      (line) => (/^\w+:/.test(line) ? "" : "  ") + line,
    );
    return `${heading}\n{\n${lines.join("\n")}\n}`;
  }

  /** GCC puts a plain variable in a register even if every access to it is volatile. */
  #declarator(local: Local): string {
    return `${this.keepsLocals || isVolatile(local) ? "volatile " : ""}${this.local(local)}`;
  }

  #declareLocal(local: Local): string {
    const { type } = local;
    const holder = isAggregate(type) ? this.types.bytes(type.size) : this.types.of(type);
    // GCC gives a large array 16 bytes, and vectorized code counts on that.
    const align = Math.max(type.align, type.size >= 16 ? 16 : 1);
    return `${declare(holder, this.#declarator(local))} __attribute__ ((aligned (${align})));`;
  }

  #block(block: BlockData, next: BlockData | undefined): void {
    const lines = this.#lines;
    for (const { name } of block.labels) lines.push(`${this.label(this.#definition.name, name)}:;`);
    lines.push(`bb${block.id}:;`);
    if (this.#shadowed.has(block.id)) for (const line of this.#readShadows(block)) lines.push(line);
    const last = block.statements.findLast(({ kind }) => kind !== "debug");
    for (const statement of block.statements) {
      this.location = statement.location ?? this.#definition.location;
      if (statement === last && statement.kind !== "asm") {
        for (const { to, kind } of block.successors) {
          if (kind === "abnormal") for (const copy of this.#copies(block, to)) lines.push(copy);
        }
      }
      if (this.#statement(statement, block)) return;
    }
    const onward = block.successors.find(({ kind }) => kind === "fallthru");
    if (!onward) return void lines.push("__builtin_trap ();");
    for (const copy of this.#copies(block, onward.to)) lines.push(copy);
    if (onward.to !== next?.id) lines.push(`goto bb${onward.to};`);
  }

  /** Prints a statement, and says whether control has left the block. */
  #statement(statement: Statement, block: BlockData): boolean {
    const lines = this.#lines;
    const jump = (kind: string): string =>
      this.#jump(block, block.successors.find((edge) => edge.kind === kind)!.to);
    switch (statement.kind) {
      case "call":
        if (statement.tail && this.#tailCall(statement)) return true;
        if (this.#returnsTwice(statement)) {
          this.#setjmp(statement, block);
          return false;
        }
        break;
      case "assign":
      case "load":
      case "store":
        break;
      case "cond":
        lines.push(
          `if (${conditionText(this, statement.op, ...statement.operands)}) ${jump("true")}`,
        );
        lines.push(`else ${jump("false")}`);
        return true;
      case "switch":
        this.#switch(statement, block);
        return true;
      case "return": {
        const [value] = statement.operands;
        const { result } = this.#definition.type;
        const unset =
          result.kind === "void" ? "" : ` (${this.types.of(result)}) { ${result.size ? 0 : ""} }`;
        lines.push(`return${value ? ` ${argumentText(this, value)}` : unset};`);
        return true;
      }
      case "goto":
        lines.push(`goto *${valueText(this, statement.operands[0])};`);
        return true;
      case "asm": {
        const targets = statement.labels.map((_, i) => `asm${block.id}_${i}`);
        lines.push(asmText(this, this.#definition, statement, targets));
        for (const [i, label] of statement.labels.entries()) {
          lines.push(`if (0) { ${targets[i]}: ${this.#jump(block, this.#labelled(label).id)} }`);
        }
        return false;
      }
      case "opaque":
        throw new NotInC(`the statement '${statement.text}' is not understood`);
      case "clobber":
      case "predict":
      case "debug":
      case "phi":
        return false;
    }
    const text = statementText(this, this.#definition, statement);
    if (text) lines.push(text);
    return false;
  }

  #switch({ operands: [index] }: Switch, block: BlockData): void {
    const bound = (value: bigint): string =>
      integerText(this.types, index.type as IntegerType, value);
    this.#lines.push(`switch (${valueText(this, index)}) {`);
    for (const { to, cases } of block.successors) {
      const labels = cases?.map(({ low, high }) =>
        low === high ? `case ${bound(low)}:` : `case ${bound(low)} ... ${bound(high)}:`,
      );
      this.#lines.push(`  ${labels?.join(" ") ?? "default:"} ${this.#jump(block, to)}`);
    }
    this.#lines.push("}");
  }

  #tailCall(call: Call): boolean {
    const { result } = this.#definition.type;
    const given = call.signature.result;
    const isResult = call.lhs !== undefined || builtinOf(call, this.unit.symbols)?.returnsArgument;
    const converts = isIntegerLike(result) && isIntegerLike(given) && result.bits === given.bits;
    const fits =
      converts || (sameType(result, given) && this.types.of(result) === this.types.of(given));
    if (this.keepsLocals || (result.kind !== "void" && !(isResult && fits))) return false;
    const text = callText(this, this.#definition, call);
    if (text === undefined) return false;
    const cast = converts ? `(${this.types.of(result)}) ` : "";
    const line = result.kind === "void" ? `${text}; return;` : `return ${cast}(${text});`;
    this.hasTailCall = true;
    let needsLocals = false;
    for (const operand of call.operands) {
      walkOperand(operand, ({ kind }) => (needsLocals ||= kind === "local"));
    }
    if (needsLocals) this.#lines.push(line);
    else {
      this.#lines.push(`goto tail${this.#tailCalls.length};`);
      this.#tailCalls.push(`tail${this.#tailCalls.length}: ${line}`);
    }
    return true;
  }

  readonly #returnsTwice = (statement: Statement): boolean => {
    const name = statement.kind === "call" ? calleeName(statement) : undefined;
    return (
      name === "__builtin_setjmp_setup" || (name !== undefined && this.unit.returnsTwice(name))
    );
  };

  /** A second return has come by way of the dispatcher, whose phis have yet to be read. */
  #setjmp(call: Call, block: BlockData): void {
    const arrive = (target: BlockData): string[] =>
      target.predecessors
        .map((id) => this.#blocks.get(id)!)
        .filter(({ statements }) => statements.some(isDispatcher))
        .flatMap((from) => [...this.#readShadows(from), ...this.#copies(from, target.id)]);
    const [buffer, receiver] = call.operands;
    if (receiver?.kind === "address" && receiver.place.kind === "label") {
      const target = this.#labelled(receiver.place.name);
      const onward = [...arrive(target), `goto bb${target.id};`].join(" ");
      this.#lines.push(`if (__builtin_setjmp (${argumentText(this, buffer!)})) { ${onward} }`);
      return;
    }
    this.#lines.push("returned_once = 0;", statementText(this, this.#definition, call)!);
    const again = this.#shadowed.has(block.id)
      ? [...arrive(block), ...this.#readShadows(block)]
      : [];
    if (again.length > 0) this.#lines.push(`if (returned_once) { ${again.join(" ")} }`);
    this.#lines.push("returned_once = 1;");
  }

  #labelled(name: string): BlockData {
    const { blocks } = this.#definition;
    const block = blocks.find(({ labels }) => labels.some((label) => label.name === name));
    if (!block) throw new NotInC(`it has no label '${name}'`);
    return block;
  }

  #readShadows({ phis }: BlockData): string[] {
    return phis.map(({ lhs }) => `${this.name(lhs)} = next_${this.name(lhs)};`);
  }

  #jump(from: BlockData, to: BlockId): string {
    const copies = this.#copies(from, to);
    return copies.length === 0 ? `goto bb${to};` : `{ ${copies.join(" ")} goto bb${to}; }`;
  }

  #copies(from: BlockData, to: BlockId): string[] {
    const target = this.#blocks.get(to)!;
    if (target.phis.length === 0) return [];
    let indexes = this.#edgeIndexes.get(target);
    if (!indexes) {
      indexes = new Map(target.predecessors.map((id, i) => [id, i]));
      this.#edgeIndexes.set(target, indexes);
    }
    const index = indexes.get(from.id)!;
    const prefix = this.#shadowed.has(to) ? "next_" : "";
    return target.phis.map(
      ({ lhs, operands }) => `${prefix}${this.name(lhs)} = ${valueText(this, operands[index]!)};`,
    );
  }
}

function isDispatcher(statement: Statement): boolean {
  return statement.kind === "call" && calleeName(statement) === ".ABNORMAL_DISPATCHER";
}
