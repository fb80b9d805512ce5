/**
 * 64-bit digests of IR by content, which are the same in every thread and on every machine. They
 * cover all that a pass can see but statement ids, on which no result may depend.
 */
import type {
  BlockData,
  FunctionDeclaration,
  FunctionDefinition,
} from "../../../ir/core/program.ts";
import type { Statement } from "../../../ir/core/statements.ts";
import type { RecordDefinition, Type } from "../../../ir/core/types.ts";
import type { Local, Operand, SsaName } from "../../../ir/core/values.ts";

export class Digest {
  #low = 0x243f6a88;
  #high = 0x13198a2e;

  word(value: number): this {
    const low = Math.imul(this.#low ^ value, 0x9e3779b1);
    const high = Math.imul(this.#high + value, 0x85ebca6b);
    this.#low = (low ^ (low >>> 15)) + high;
    this.#high = high ^ (high >>> 13) ^ (low << 7);
    this.#low |= 0;
    return this;
  }

  text(value: string): this {
    for (let i = 0; i < value.length; i++) this.word(value.charCodeAt(i));
    return this.word(~value.length);
  }

  add(other: Digest): this {
    return this.word(other.#low).word(other.#high);
  }

  get key(): string {
    return `${(this.#low >>> 0).toString(36)}.${(this.#high >>> 0).toString(36)}`;
  }
}

interface BlockDigest {
  readonly digest: Digest;
  /** Each mention, in order. Locals may share a name, so only the function can tell them apart. */
  readonly locals: readonly Local[];
}

/** The digests of one program and of what passes make of it. */
export class Digester {
  readonly #blocks = new WeakMap<BlockData, BlockDigest>();
  readonly #shared = new WeakMap<object, Digest>();
  /** By their lists of attributes, which pass from one form of a function to the next. */
  readonly #declarations = new WeakMap<object, { declared: FunctionDeclaration; digest: Digest }>();
  readonly #recordsAlike = new Map<string, number>();
  readonly #unvisited: RecordDefinition[] = [];
  #locals: Local[] = [];

  /** How many statements were read, as opposed to found in a block that was known. */
  statementsRead = 0;

  function(definition: FunctionDefinition): string {
    const { blocks, limits, parameters, defaultNames, semantics, startwith, location } = definition;
    const digest = new Digest().word(limits.version).word(limits.block);
    digest.add(this.declaration(definition)).add(this.data(semantics));
    const numbers = new Map<Local, number>();
    const number = (locals: readonly Local[]): void => {
      for (const local of locals) {
        if (!numbers.has(local)) numbers.set(local, numbers.size);
        digest.word(numbers.get(local)!);
      }
    };
    this.#locals = [];
    this.#value(digest, [parameters, defaultNames, startwith, location]);
    number(this.#locals);
    for (const block of blocks) {
      const known = this.#blocks.get(block) ?? this.#block(block);
      digest.add(known.digest);
      if (known.locals.length > 0) number(known.locals);
    }
    // Records get their numbers in the order of the input, whichever pass looks into one first.
    while (this.#unvisited.length > 0) this.#value(new Digest(), this.#unvisited.pop()!.fields);
    return digest.key;
  }

  /** What a caller can see of a function. */
  declaration(declared: FunctionDeclaration): Digest {
    const { name, type, attributes, modref, linkage, assemblerName } = declared;
    const known = this.#declarations.get(attributes);
    if (known && sameDeclaration(known.declared, declared)) return known.digest;
    const digest = new Digest();
    this.#value(digest, [name, type, attributes, modref, linkage, assemblerName]);
    // Without the body, which the cache may want to let go of.
    this.#declarations.set(attributes, {
      declared: { name, type, attributes, modref, linkage, assemblerName },
      digest,
    });
    return digest;
  }

  /** A variable, or any other data without locals. */
  data(value: object): Digest {
    return this.#once(value, value);
  }

  #once(owner: object, content: object): Digest {
    let digest = this.#shared.get(owner);
    if (!digest) {
      this.#fields((digest = new Digest()), content);
      this.#shared.set(owner, digest);
    }
    return digest;
  }

  #block(block: BlockData): BlockDigest {
    const known = { digest: new Digest().word(block.id), locals: (this.#locals = []) };
    const { digest } = known;
    this.#value(digest, block.labels);
    this.#value(digest, block.predecessors);
    for (const { to, kind, cases, probability = -1 } of block.successors) {
      digest
        .word(to)
        .text(kind)
        .word(probability * 2 ** 27);
      if (cases) this.#value(digest, cases);
    }
    digest.word(block.successors.length);
    for (const phi of block.phis) this.#statement(digest, phi);
    for (const statement of block.statements) this.#statement(digest, statement);
    this.statementsRead += block.phis.length + block.statements.length;
    this.#blocks.set(block, known);
    return known;
  }

  /** Passes build equal statements with their fields in different orders. */
  #statement(digest: Digest, statement: Statement): void {
    digest.text(statement.kind);
    this.#operand(digest, statement.lhs);
    digest.word(statement.operands.length);
    for (const operand of statement.operands) this.#operand(digest, operand);
    const { location } = statement;
    if (location) digest.word(location.line).word(location.column);
    if (statement.kind === "assign" || statement.kind === "cond") digest.text(statement.op);
    else if (statement.kind === "call") {
      this.#operand(digest, statement.callee);
      digest.add(this.#type(statement.signature));
      digest.word((statement.tail ? 1 : 0) + (statement.forwardsVarargs ? 2 : 0));
    } else if (!HAS_NO_MORE.has(statement.kind)) {
      for (const key of Object.keys(statement).sort()) {
        const value = statement[key as keyof Statement];
        if (!COMMON_FIELDS.has(key) && value !== undefined) this.#value(digest.text(key), value);
      }
    }
  }

  /** The common kinds are spelled out, which is several times as fast as `#value`. */
  #operand(digest: Digest, operand: Operand | undefined): void {
    if (operand?.kind === "int") {
      const small = Number(operand.value);
      if ((small | 0) === small) digest.word(11).word(small);
      else digest.word(12).text(operand.value.toString(16));
    } else if (operand?.kind === "mem") {
      this.#operand(digest.word(13), operand.pointer);
      this.#value(digest, operand.offset);
      digest.add(this.#type(operand.aliasType));
    } else if (operand?.kind === "field" && !operand.extraOffset) {
      this.#operand(digest.word(14).add(this.data(operand.field)), operand.base);
    } else if (operand?.kind === "address") this.#operand(digest.word(15), operand.place);
    else if (operand?.kind === "function" || operand?.kind === "global")
      digest.word(16).add(this.data(operand));
    else return this.#value(digest, operand);
    digest.add(this.#type(operand.type));
  }

  #value(digest: Digest, value: unknown): void {
    if (typeof value === "string") digest.word(1).text(value);
    else if (typeof value === "number" && (value | 0) === value) digest.word(2).word(value);
    else if (value === undefined) digest.word(3);
    else if (typeof value !== "object" || value === null) digest.word(4).text(String(value));
    else if (Array.isArray(value)) {
      digest.word(5).word(value.length);
      for (const each of value) this.#value(digest, each);
    } else if ((value as SsaName).kind === "ssa") {
      const { version, type, variable, hint, isDefault } = value as SsaName;
      digest.word(isDefault ? 6 : 7).word(version);
      digest.add(this.#type(type));
      this.#value(digest, variable ?? hint);
    } else if ((value as Local).kind === "local") {
      this.#locals.push(value as Local);
      digest.word(8).add(this.data(value));
    } else if ("align" in value && "kind" in value) digest.word(9).add(this.#type(value as Type));
    else this.#fields(digest, value);
  }

  #fields(digest: Digest, object: object): void {
    for (const key in object) {
      const value = (object as Record<string, unknown>)[key];
      if (value !== undefined) this.#value(digest.text(key), value);
    }
    digest.word(10);
  }

  #type(type: Type): Digest {
    const known = this.#shared.get(type);
    if (known) return known;
    if (type.kind !== "record") return this.data(type);
    return this.#once(type, { ...type, definition: this.#record(type.definition).key });
  }

  /** Records are compared by identity, and may point at themselves. */
  #record(definition: RecordDefinition): Digest {
    let digest = this.#shared.get(definition);
    if (!digest) {
      digest = new Digest().text(definition.tag).word(definition.size);
      for (const { name } of definition.fields) digest.text(name);
      const earlier = this.#recordsAlike.get(digest.key) ?? 0;
      this.#recordsAlike.set(digest.key, earlier + 1);
      this.#shared.set(definition, digest.word(earlier));
      this.#unvisited.push(definition);
    }
    return digest;
  }
}

function sameDeclaration(a: FunctionDeclaration, b: FunctionDeclaration): boolean {
  return (
    a.name === b.name &&
    a.type === b.type &&
    a.modref === b.modref &&
    a.linkage === b.linkage &&
    a.assemblerName === b.assemblerName
  );
}

const COMMON_FIELDS = new Set(["id", "kind", "lhs", "operands", "location"]);
const HAS_NO_MORE = new Set<Statement["kind"]>(["phi", "load", "store", "return", "switch"]);
