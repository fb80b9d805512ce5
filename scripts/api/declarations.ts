/** Reads TypeScript modules, and follows a name through imports and exports to its declaration. */
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseSync, type Comment, type Node, type Span, type Statement } from "oxc-parser";

export interface Declaration {
  readonly module: Module;
  readonly name: string;
  /** Several for overloads, or for a type and a value of one name. */
  readonly nodes: Node[];
  readonly doc: string | undefined;
}

/** A name in another module. `*` is the module itself. */
interface Link {
  readonly from: string;
  readonly name: string;
}

export class Module {
  /** From the project's root, as `ir/api.ts`. */
  readonly path: string;
  readonly text: string;
  readonly statements: readonly Statement[];
  readonly comments: readonly Comment[];
  readonly #tree: Tree;
  readonly #own = new Map<string, Declaration>();
  readonly #imports = new Map<string, Link>();
  readonly #exports = new Map<string, Link | string>();
  readonly #stars: string[] = [];

  constructor(tree: Tree, path: string, file: string) {
    this.#tree = tree;
    this.path = path;
    this.text = readFileSync(file, "utf8");
    const { program, comments, errors } = parseSync(file, this.text);
    if (errors[0]) throw new Error(`${file}: ${errors[0].message}`);
    this.statements = program.body;
    this.comments = comments;
    for (const statement of program.body) this.#read(statement);
  }

  #read(statement: Statement): void {
    if (statement.type === "ImportDeclaration") {
      for (const each of statement.specifiers) {
        const name = each.type === "ImportSpecifier" ? nameOf(each.imported) : "*";
        this.#imports.set(each.local.name, { from: statement.source.value, name });
      }
    } else if (statement.type === "ExportAllDeclaration") this.#stars.push(statement.source.value);
    else if (statement.type === "ExportNamedDeclaration") {
      const from = statement.source?.value;
      for (const { local, exported } of statement.specifiers)
        this.#exports.set(nameOf(exported), from ? { from, name: nameOf(local) } : nameOf(local));
      if (!statement.declaration) return;
      for (const name of this.#declare(statement.declaration, statement))
        this.#exports.set(name, name);
    } else this.#declare(statement, statement);
  }

  #declare(declaration: Node, statement: Span): string[] {
    const nodes: Node[] =
      declaration.type === "VariableDeclaration" ? declaration.declarations : [declaration];
    return nodes.flatMap((node) => {
      if (!("id" in node) || node.id?.type !== "Identifier") return [];
      const { name } = node.id;
      const earlier = this.#own.get(name);
      const doc = earlier?.doc ?? this.docOf(statement);
      this.#own.set(name, { module: this, name, nodes: [...(earlier?.nodes ?? []), node], doc });
      return [name];
    });
  }

  /** The module that a specifier names, unless that is a package. */
  imported(specifier: string): Module | undefined {
    if (!specifier.startsWith(".")) return undefined;
    return this.#tree.module(join(dirname(this.path), specifier.replace(/\.js$/, ".ts")));
  }

  exported(name: string): Declaration | undefined {
    const link = this.#exports.get(name);
    if (typeof link === "string") return this.find([link]);
    if (link) return this.imported(link.from)?.exported(link.name);
    return this.#stars.map((from) => this.imported(from)?.exported(name)).find(Boolean);
  }

  /** What `name` or `namespace.name` means here, unless it is global or from a package. */
  find([first, second]: readonly string[]): Declaration | undefined {
    const link = this.#imports.get(first!);
    if (!link) return this.#own.get(first!);
    return this.imported(link.from)?.exported(link.name === "*" ? second! : link.name);
  }

  isNamespace(name: string): boolean {
    return this.#imports.get(name)?.name === "*";
  }

  /** The text of the doc comment just above a node. */
  docOf({ start }: Span): string | undefined {
    const comment = this.comments.findLast(({ end }) => end <= start);
    if (comment?.type !== "Block" || !comment.value.startsWith("*")) return undefined;
    if (!/^[ \t]*\n?[ \t]*$/.test(this.text.slice(comment.end, start))) return undefined;
    return comment.value.replace(/^[ \t]*\* ?/gm, "").trim();
  }
}

/** The sources, or the declarations that `tsc` made of them. */
export class Tree {
  readonly #root: string;
  readonly #extension: string;
  readonly #modules = new Map<string, Module>();

  constructor(root: string, extension: ".ts" | ".d.ts") {
    this.#root = root;
    this.#extension = extension;
  }

  module(path: string): Module {
    let module = this.#modules.get(path);
    const file = join(this.#root, path.replace(/\.ts$/, this.#extension));
    if (!module) this.#modules.set(path, (module = new Module(this, path, file)));
    return module;
  }
}

export function nameOf(key: Node): string {
  return "name" in key ? String(key.name) : "value" in key ? String(key.value) : "";
}

/** `a.b.c`, in a type or an expression, as its words. */
export function wordsOf(node: Node): string[] {
  if (node.type === "TSQualifiedName") return [...wordsOf(node.left), node.right.name];
  if (node.type === "MemberExpression") return [...wordsOf(node.object), nameOf(node.property)];
  return node.type === "Identifier" ? [node.name] : [""];
}

export function* descendants(node: Node): Generator<Node> {
  yield node;
  for (const child of Object.values(node).flat())
    if (typeof child?.type === "string") yield* descendants(child as Node);
}
