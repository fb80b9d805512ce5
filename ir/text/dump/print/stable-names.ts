/**
 * Names for values, variables and blocks that owe nothing to the numbers that they were given.
 *
 * A counter, as in `_17`, renames everything after a new statement. Here a value is named after a
 * hash of its definition that reaches one definition back and no further, and a block after the
 * branches into and out of it, so an edit renames only what it touches. Things that hash alike
 * get `.2`, `.3`; unused values come last there, so a new statement takes no name from another.
 */
import { forEachDefinition, forEachOperand, walkOperand } from "../../../core/operands.ts";
import type { BlockData, BlockId, FunctionDefinition } from "../../../core/program.ts";
import { isTerminator, type Statement } from "../../../core/statements.ts";
import type { Local, Operand, SsaName } from "../../../core/values.ts";
import { gccNaming, isAnonymous } from "./format-operand.ts";
import { formatStatement, formatType, type Naming } from "./format.ts";

/** The names of one function. They last through its later forms, to which `learn` extends them. */
export class StableNames implements Naming {
  readonly #anonymous: boolean;
  readonly #names = new Map<SsaName | Local | BlockId, string>();
  readonly #taken = new Map<string, number>();
  readonly #spellings = new Map<string, string>();

  /** With `anonymous`, not even the names of the user's variables count. */
  constructor(anonymous: boolean = false) {
    this.#anonymous = anonymous;
  }

  readonly ssa = (name: SsaName): string =>
    this.#names.get(name) ?? `${name.variable ? this.local(name.variable) : "_"}(D)`;

  readonly local = (variable: Local): string => {
    const isNameless = this.#anonymous || /^D\.\d+$/.test(variable.name);
    const wanted = (): string =>
      isNameless ? `D.${digest(formatType(variable.type))}` : withoutNumbers(variable.name);
    return this.#names.get(variable) ?? this.#give(variable, wanted());
  };

  readonly block = (id: BlockId): string => this.#names.get(id) ?? String(id);

  /** Our name for a value that GCC's format spells so, as `x_3`. */
  respell(spelling: string): string | undefined {
    return this.#spellings.get(spelling);
  }

  /** Names all that is new in a form of the function. */
  learn(definition: FunctionDefinition): this {
    for (const parameter of definition.parameters) this.local(parameter);
    const definitions = new Map<SsaName, Statement>();
    const used = new Set<SsaName>();
    const note = (operand: Operand): void => {
      if (operand.kind === "local") this.local(operand);
      if (operand.kind !== "ssa") return;
      used.add(operand);
      if (operand.isDefault && operand.variable) this.local(operand.variable);
    };
    for (const { phis, statements } of definition.blocks) {
      for (const statement of [...phis, ...statements]) {
        forEachDefinition(statement, (name) => definitions.set(name, statement));
        if (statement.kind !== "debug")
          forEachOperand(statement, (operand) => walkOperand(operand, note));
      }
    }

    const shallow = this.#describing((name) => this.#stem(name));
    const outlines = new Map<SsaName, string>();
    for (const [name, statement] of definitions)
      outlines.set(name, this.#stem(name) || `(${outline(statement, shallow)})`);
    const deep = this.#describing((name) => outlines.get(name) ?? this.#stem(name));
    for (const wantUsed of [true, false]) {
      for (const [name, statement] of definitions) {
        if (used.has(name) !== wantUsed || this.#names.has(name)) continue;
        const hash = digest(formatType(name.type) + outline(statement, deep));
        this.#give(name, `${this.#stem(name)}_${hash}`);
      }
    }
    for (const name of [...definitions.keys(), ...used])
      this.#spellings.set(gccNaming.ssa(name), this.ssa(name));
    this.#nameBlocks(definition.blocks, deep);
    return this;
  }

  #nameBlocks(blocks: readonly BlockData[], naming: Naming): void {
    const exits = blocks.map(({ statements }) => {
      const last = statements.findLast(({ kind }) => kind !== "debug");
      return last && isTerminator(last) ? outline(last, naming) : "";
    });
    const entrances = new Map<BlockId, string[]>(blocks.map(({ id }) => [id, []]));
    blocks.forEach(({ successors }, i) => {
      for (const { to, kind, cases } of successors) {
        const way = `${exits[i]} ${kind} ${cases?.[0]?.low ?? ""}`;
        if (kind !== "fallthru") entrances.get(to)!.push(way);
      }
    });
    blocks.forEach(({ id, predecessors }, i) => {
      if (i === 0 || this.#names.has(id)) return;
      const isFirst = predecessors.length === 1 && predecessors[0] === blocks[0]!.id;
      const ways = entrances.get(id)!.sort().join();
      this.#give(id, isFirst ? "start" : digest(`${ways} ${exits[i]}`), "bb ");
    });
  }

  #stem(name: SsaName): string {
    if (name.isDefault && name.variable) return this.local(name.variable);
    if (this.#anonymous) return "";
    return withoutNumbers(isAnonymous(name) ? (name.hint ?? "") : name.variable!.name);
  }

  #describing(ssa: Naming["ssa"]): Naming {
    return { ssa, local: this.local, block: () => "" };
  }

  #give(thing: SsaName | Local | BlockId, wanted: string, namespace: string = ""): string {
    const count = (this.#taken.get(namespace + wanted) ?? 0) + 1;
    this.#taken.set(namespace + wanted, count);
    const name = count === 1 ? wanted : `${wanted}.${count}`;
    this.#names.set(thing, name);
    return name;
  }
}

/** A phi gains and loses operands as edges come and go, and stays the same value. */
function outline(statement: Statement, naming: Naming): string {
  if (statement.kind === "phi") return "PHI";
  if (statement.kind === "opaque") return "opaque";
  const plain = statement.kind === "call" ? { ...statement, tail: false } : statement;
  const text = formatStatement(plain, { naming });
  return statement.lhs?.kind === "ssa" ? text.slice(naming.ssa(statement.lhs).length) : text;
}

/** `iftmp.3` and `g.0` are numbered through the whole file. */
function withoutNumbers(name: string): string {
  return name.replace(/\.\d+/g, "");
}

/** No vowels, so that no words arise. */
const LETTERS = "bcdfghjkmnpqrstvwxz";
const SIGNS = `${LETTERS}0123456789`;

/** Three characters of the text's FNV-1a hash. The first is a letter, unlike a version's. */
function digest(text: string): string {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  let rest = hash >>> 0;
  let result = "";
  for (const alphabet of [LETTERS, SIGNS, SIGNS]) {
    result += alphabet[rest % alphabet.length];
    rest = Math.floor(rest / alphabet.length);
  }
  return result;
}
