/**
 * Finds out how the program uses each `static` variable whose address it never takes.
 *
 *     static int log, step = 3;     =>     static int log;
 *     log = step;                          static const int step = 3;
 *
 * Stores to one that is never read go, and one that is never written becomes `const`, so that
 * other passes can fold its loads. Each is marked `unaliased`: no pointer leads to it. GCC does
 * this in `whole-program` and `static-var`, where it also lists the statics that each call touches.
 */
import {
  accessesVolatile,
  calleeName,
  forEachOperand,
  hasAttribute,
  isPlace,
  places,
  types,
  UNALIASED,
  walkOperand,
} from "../../ir/index.ts";
import type {
  Func,
  Initializer,
  Operand,
  Program,
  Statement,
  Type,
  Variable,
} from "../../ir/index.ts";
import { definePass, type PassContext, type ProgramPass } from "../pass.ts";

interface Usage {
  readonly addressed: Set<string>;
  readonly read: Set<string>;
  /** The functions that write each variable. */
  readonly writers: Map<string, Set<string>>;
}

export const staticVar: ProgramPass = definePass({
  name: "static-var",
  summary: "make unwritten static variables constant, and drop stores to unread ones",
  flag: "ipa-reference",
  runOnProgram(editor, { dump, count, allow }) {
    const usage = findUsage(editor.program);
    if (!usage) return;
    const writeOnly = new Set<string>();
    const variables = editor.program.variables.map((variable) => {
      const { name, attributes } = variable;
      if (!isPrivate(variable) || usage.addressed.has(name) || types.isReadOnly(variable.type))
        return variable;
      if (!usage.writers.has(name)) {
        if (!usage.read.has(name) || !allow()) return variable;
        dump.line`Clearing variable flags: ${name} (read-only)`;
        count("Variables made read-only");
        return { ...variable, type: constant(variable.type) };
      }
      if (!usage.read.has(name)) {
        dump.line`Clearing variable flags: ${name} (write-only)`;
        writeOnly.add(name);
      }
      if (hasAttribute(variable, UNALIASED) || !allow()) return variable;
      return { ...variable, attributes: [...attributes, { name: UNALIASED, arguments: [] }] };
    });
    editor.set({ variables });
    const writers = new Set([...writeOnly].flatMap((name) => [...usage.writers.get(name)!]));
    for (const name of writers) {
      editor.edit(name, (fn, context) => removeStores(fn, writeOnly, context));
    }
  },
});

function isPrivate(variable: Variable): boolean {
  const reachedOtherwise = ["used", "alias", "weakref", "section"].some((name) =>
    hasAttribute(variable, name),
  );
  const { linkage, defined, assemblerName } = variable;
  return linkage === "static" && defined && !reachedOtherwise && assemblerName === undefined;
}

function constant(type: Type): Type {
  if (type.kind !== "array") return types.qualified(type, { const: true });
  return types.qualified(types.arrayOf(constant(type.element), type.length), { align: type.align });
}

/** Nothing if a statement that we do not understand could use any variable. */
function findUsage(program: Program): Usage | undefined {
  const usage: Usage = { addressed: new Set(), read: new Set(), writers: new Map() };
  const noteAddress = (operand: Operand): void => {
    if (operand.kind === "global") usage.addressed.add(operand.name);
  };
  const noteWords = (text: string): void => {
    for (const word of text.match(/[\w.$]+/g) ?? []) usage.addressed.add(word);
  };
  program.asm.forEach(noteWords);
  const initializers: Initializer[] = [];
  for (const { initializer, attributes } of program.variables) {
    if (initializer) initializers.push(initializer);
    for (const attribute of attributes) noteWords(attribute.arguments.join(" "));
  }
  for (let each = initializers.pop(); each; each = initializers.pop()) {
    if (each.kind !== "list") walkOperand(each, noteAddress);
    else for (const entry of each.entries) initializers.push(entry.value);
  }

  for (const { name: owner, blocks } of program.functions) {
    for (const statement of blocks.flatMap((block) => [...block.phis, ...block.statements])) {
      if (statement.kind === "opaque") return undefined;
      if (statement.kind === "debug") continue;
      if (statement.kind === "asm") noteWords(statement.template);
      let position = statement.kind === "call" ? -1 : 0;
      forEachOperand(statement, (operand) => {
        const isWritten = position++ >= statement.operands.length;
        const object = isPlace(operand) ? places.objectOf(operand) : undefined;
        if (object?.kind !== "global" || statement.kind === "asm" || accessesVolatile(statement)) {
          walkOperand(operand, noteAddress);
        } else if (!isWritten) usage.read.add(object.name);
        else {
          const writers = usage.writers.get(object.name) ?? new Set();
          usage.writers.set(object.name, writers.add(owner));
        }
      });
    }
  }
  return usage;
}

function removeStores(fn: Func, names: ReadonlySet<string>, context: PassContext): void {
  const writesOne = ({ lhs }: Statement): boolean => {
    const object = lhs && lhs.kind !== "ssa" ? places.objectOf(lhs) : undefined;
    return object?.kind === "global" && names.has(object.name);
  };
  for (const statement of fn.statements()) {
    if (statement.kind === "call" && calleeName(statement)?.startsWith(".")) continue;
    if (!writesOne(statement) || !context.allow(statement)) continue;
    context.dump.detail`Deleted store to a write-only variable: ${statement}`;
    context.count("Dead stores deleted");
    if (statement.kind === "call") fn.replace(statement, { ...statement, lhs: undefined });
    else fn.remove(statement);
  }
}
