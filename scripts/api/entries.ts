/**
 * What the reference says of each export, and what is wrong with it. A member that is marked
 * `@hidden` is left out like an `@internal` one, but keeps its type for those who use it already.
 */
import type { Node, Span } from "oxc-parser";
import { descendants, nameOf, wordsOf } from "./declarations.ts";
import type { Declaration, Module, Tree } from "./declarations.ts";
import type { Export } from "./doors.ts";

export interface Member {
  /** One for each overload. */
  readonly signatures: string[];
  readonly doc: string | undefined;
}

export interface Entry {
  readonly name: string;
  readonly doc: string | undefined;
  /** Its declarations, without the members that are listed apart. */
  readonly code: string[];
  readonly members: Member[];
  /** The exports that its signatures mention. */
  readonly mentions: Set<string>;
}

/** A member of a class, interface or object type, with the module whose names it uses. */
interface Located {
  readonly module: Module;
  readonly node: Node;
}

export class Describer {
  readonly problems = new Set<string>();
  readonly #sources: Tree;
  readonly #entry: Module;
  readonly #publicNames = new Map<Declaration | undefined, string>();
  #current!: Entry;

  /** `entry` is among the emitted declarations, which have inferred types and no `@internal`. */
  constructor(sources: Tree, entry: Module, exports: readonly Export[]) {
    this.#sources = sources;
    this.#entry = entry;
    for (const { name } of exports) this.#publicNames.set(entry.exported(name), name);
  }

  describe({ name, isTypeOnly }: Export): Entry {
    const declaration = this.#entry.exported(name);
    const entry: Entry = {
      name,
      doc: declaration?.doc,
      code: [],
      members: [],
      mentions: new Set(),
    };
    this.#current = entry;
    if (!declaration) {
      this.problems.add(`${name} is exported, but has no declaration; is it marked @internal?`);
      return entry;
    }
    const { module, nodes, doc } = declaration;
    this.#needDoc(doc, module, name);
    for (const node of nodes) {
      if (node.type === "ClassDeclaration" || node.type === "TSInterfaceDeclaration")
        this.#classOrInterface(module, node, isTypeOnly);
      else if (node.type === "TSTypeAliasDeclaration") this.#alias(module, node);
      else if (node.type === "VariableDeclarator") this.#constant(declaration, node);
      else entry.code.push(`function ${name}${this.#afterName(module, node)}`);
    }
    entry.mentions.delete(name);
    return entry;
  }

  /** A type that is computed from a private table shows the table's keys, or else only its comment. */
  #alias(module: Module, node: Node & { type: "TSTypeAliasDeclaration" }): void {
    const { name, code } = this.#current;
    const keys = keysOfTable(module, node.typeAnnotation);
    const isComputed = [...descendants(node)].some((each) => {
      const table = each.type === "TSTypeQuery" && module.find(wordsOf(each.exprName));
      return table && !this.#publicNames.has(table);
    });
    if (keys) code.push(`type ${name} =\n${keys}`);
    else code.push(`type ${name}${isComputed ? "" : this.#print(module, node, node.id.end)}`);
  }

  #constant(declaration: Declaration, node: Node & { type: "VariableDeclarator" }): void {
    const { module } = declaration;
    const { name, code } = this.#current;
    const type = node.id.typeAnnotation?.typeAnnotation;
    if (type?.type === "TSFunctionType") code.push(`function ${name}${this.#asCall(module, type)}`);
    else if (type?.type === "TSTypeLiteral" && type.members.some(isCallable))
      this.#noun(declaration, type.members);
    else
      code.push(`const ${name}${this.#print(module, node, node.start + declaration.name.length)}`);
  }

  /** An object such as `types`. A member with no comment has that of the helper that it names. */
  #noun({ module, name: own }: Declaration, members: readonly Node[]): void {
    const source = this.#sources.module(module.path);
    const literal = [...descendants(source.find([own])!.nodes[0]!)].find(
      (each) => each.type === "ObjectExpression",
    );
    for (const node of members) {
      const key = keyOf(node);
      const label = `${this.#current.name}.${key}`;
      const value = literal?.properties.flatMap((each) =>
        each.type === "Property" && nameOf(each.key) === key ? [each.value] : [],
      )[0];
      const helper = value && source.find(wordsOf(value));
      const type = node.type === "TSPropertySignature" ? node.typeAnnotation?.typeAnnotation : null;
      const target = type?.type === "TSTypeQuery" ? module.find(wordsOf(type.exprName)) : undefined;
      const tails =
        target?.nodes[0]?.type === "TSDeclareFunction"
          ? target.nodes.map((each) => this.#afterName(target.module, each))
          : [
              type?.type === "TSFunctionType"
                ? this.#asCall(module, type)
                : this.#afterName(module, node),
            ];
      const doc = module.docOf(node) ?? helper?.doc;
      this.#needDoc(doc, module, label);
      this.#current.members.push({ signatures: tails.map((tail) => label + tail), doc });
    }
  }

  #classOrInterface(module: Module, node: ClassOrInterface, isTypeOnly: boolean): void {
    const { name, code, members } = this.#current;
    const bases: string[] = [];
    const all = this.#membersOf(module, node, bases).filter(({ module: owner, node: each }) => {
      const isOfClass = keyOf(each) === "constructor" || ("static" in each && each.static);
      return (
        isPublic(each) && !owner.docOf(each)?.includes("@hidden") && !(isTypeOnly && isOfClass)
      );
    });
    const isClass = node.type === "ClassDeclaration";
    const parameters = node.typeParameters ? this.#print(module, node.typeParameters) : "";
    const heritage = bases.length > 0 ? ` extends ${bases.join(", ")}` : "";
    const head = `${isClass ? "class" : "interface"} ${name}${parameters}${heritage}`;
    const lines: string[] = [];
    all.forEach(({ module: owner, node: each }, i) => {
      const key = keyOf(each);
      const doc = owner.docOf(each);
      const isOverload = i > 0 && keyOf(all[i - 1]!.node) === key && !doc;
      if (isCallable(each) && !isOverload && key !== "constructor")
        this.#needDoc(doc, owner, `${name}.${key}`);
      const text = this.#print(owner, each);
      const signature = text
        .replace(/^get (\w+)\(\)/, "readonly $1")
        .replace(/^constructor/, `new ${name}`);
      if (!isClass) lines.push(...(doc ? [asComment(doc)] : []), text);
      else if (isOverload) members.at(-1)!.signatures.push(signature);
      else members.push({ signatures: [signature], doc });
    });
    code.push(isClass ? head : `${head} {\n${lines.join("\n")}\n}`);
  }

  /** With those of the bases that are not exported themselves. The others are added to `bases`. */
  #membersOf(module: Module, node: ClassOrInterface, bases: string[]): Located[] {
    const own = node.body.body.map((each) => ({ module, node: each }));
    const parents =
      node.type === "TSInterfaceDeclaration"
        ? node.extends
        : node.superClass
          ? [node.superClass]
          : [];
    const inherited = parents.flatMap((parent): Located[] => {
      const isClause = parent.type === "TSInterfaceHeritage";
      const base = module.find(wordsOf(isClause ? parent.expression : parent));
      const known = this.#publicNames.get(base);
      const [first] = base?.nodes ?? [];
      const canInline =
        first?.type === "ClassDeclaration" || first?.type === "TSInterfaceDeclaration";
      if (base && !known && canInline && !first.typeParameters)
        return this.#membersOf(base.module, first, bases);
      bases.push(isClause || !base ? this.#print(module, parent) : this.#mention(base));
      return [];
    });
    const keys = new Set(own.map((each) => keyOf(each.node)));
    return [...inherited.filter((each) => !keys.has(keyOf(each.node))), ...own];
  }

  /** A function's or member's type parameters, parameters and type. */
  #afterName(module: Module, node: Node): string {
    const name = "key" in node ? node.key : "id" in node ? node.id : undefined;
    return this.#print(module, node, name?.end);
  }

  /** `(a: A) => R` as `(a: A): R`. */
  #asCall(module: Module, type: Node & { type: "TSFunctionType" }): string {
    const parameters = this.#print(module, type, type.start, type.returnType.start).trimEnd();
    return `${parameters}: ${this.#print(module, type.returnType.typeAnnotation)}`;
  }

  /** The text of a node, with each name of ours as users import it. */
  #print(module: Module, node: Node, from = node.start, to = node.end): string {
    const nodes = [...descendants(node)];
    const bound = nodes.flatMap((each) =>
      each.type === "TSTypeParameter" ? [each.name.name] : [],
    );
    const edits = nodes
      .flatMap((each) => referenceIn(module, each) ?? [])
      .filter(({ start, end }) => start >= from && end <= to)
      .filter(({ start, end }) => !bound.includes(module.text.slice(start, end)))
      .sort((a, b) => a.start - b.start);
    let text = "";
    for (const { start, end, target } of edits) {
      text += module.text.slice(from, start) + this.#mention(target);
      from = end;
    }
    return (text + module.text.slice(from, to)).replace(/;$/, "");
  }

  #mention(target: Declaration): string {
    const name = this.#publicNames.get(target);
    if (name) this.#current.mentions.add(name);
    else {
      this.problems.add(
        `${target.module.path}: ${target.name} is not exported, but ${this.#current.name} mentions it`,
      );
    }
    return name ?? target.name;
  }

  #needDoc(doc: string | undefined, module: Module, name: string): void {
    if (!doc) this.problems.add(`${module.path}: ${name} has no doc comment`);
  }
}

type ClassOrInterface = Extract<Node, { superClass: unknown } | { type: "TSInterfaceDeclaration" }>;

/** The declaration of ours that a node names, and where in the text the name is. */
function referenceIn(module: Module, node: Node): (Span & { target: Declaration }) | undefined {
  if (node.type === "TSImportType" && node.qualifier) {
    const target = module.imported(node.source.value)?.exported(wordsOf(node.qualifier)[0]!);
    return target && { start: node.start, end: node.qualifier.end, target };
  }
  const name =
    node.type === "TSTypeReference"
      ? node.typeName
      : node.type === "TSTypeQuery"
        ? node.exprName
        : node.type === "TSInterfaceHeritage" && node.expression;
  if (!name) return undefined;
  const words = wordsOf(name);
  const target = module.find(words);
  const { length } = words.slice(0, module.isNamespace(words[0]!) ? 2 : 1).join(".");
  return target && { start: name.start, end: name.start + length, target };
}

/** `keyof typeof table` as the union of the keys, each with its comment. */
function keysOfTable(module: Module, type: Node): string | undefined {
  if (type.type !== "TSTypeOperator" || type.operator !== "keyof") return undefined;
  if (type.typeAnnotation.type !== "TSTypeQuery") return undefined;
  const table = module.find(wordsOf(type.typeAnnotation.exprName));
  const [node] = table?.nodes ?? [];
  const shape = node?.type === "VariableDeclarator" ? node.id.typeAnnotation?.typeAnnotation : null;
  if (!table || shape?.type !== "TSTypeLiteral") return undefined;
  const lines = shape.members.flatMap((member) => {
    const doc = table.module.docOf(member);
    return [...(doc ? [asComment(doc)] : []), `| "${keyOf(member)}"`];
  });
  return lines.join("\n");
}

function keyOf(member: Node): string {
  return "key" in member ? nameOf(member.key) : member.type;
}

/** Members under a symbol are protocols of the language or of Node, as `Symbol.iterator`. */
function isPublic(member: Node): boolean {
  if ("key" in member && member.key.type === "PrivateIdentifier") return false;
  if ("accessibility" in member && /^pr/.test(member.accessibility ?? "")) return false;
  return keyOf(member) !== "toString" && !("computed" in member && member.computed);
}

/** Unlike a plain field, it always needs a comment. */
function isCallable(member: Node): boolean {
  if ("kind" in member) return member.kind !== "get" && member.kind !== "set";
  const annotation = "typeAnnotation" in member ? member.typeAnnotation : undefined;
  const type = annotation?.type === "TSTypeAnnotation" ? annotation.typeAnnotation : undefined;
  return type?.type === "TSFunctionType" || type?.type === "TSTypeQuery";
}

function asComment(doc: string): string {
  return doc.includes("\n") ? `/**\n${doc.replace(/^/gm, " * ")}\n */` : `/** ${doc} */`;
}
